"""One input, set, value or parameter as a day's rules see it. `looking.py` is the way in."""
