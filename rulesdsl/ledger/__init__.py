"""Fixings kept, corrected and replayed."""
