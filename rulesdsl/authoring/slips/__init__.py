"""Small slips in a compiled rulebook, and whether its examples notice them."""
