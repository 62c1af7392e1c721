"""Runs benchmark methodologies written as data."""
