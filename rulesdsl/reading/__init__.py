"""Files and data frames to typed tables. `reader.py` is the way in."""
