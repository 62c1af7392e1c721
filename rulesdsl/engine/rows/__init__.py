"""The row layer: sets of rows as columns, for many days and keys at once."""
