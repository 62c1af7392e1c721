"""The methodology site."""
