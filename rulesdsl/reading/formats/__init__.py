"""Bytes to a grid of texts, for each format."""
