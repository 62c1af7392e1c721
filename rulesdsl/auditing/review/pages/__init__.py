"""One module for each page of a review."""
