"""One cell's text to an exact value."""
