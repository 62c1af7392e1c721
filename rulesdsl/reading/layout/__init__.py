"""Which cells of a sheet hold what: headers, row filters and wide files."""
