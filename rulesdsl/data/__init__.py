"""Exact columns, tables and calendars."""
