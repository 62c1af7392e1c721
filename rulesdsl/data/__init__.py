"""Files to typed tables, and calendars."""
