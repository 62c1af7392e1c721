"""Which cells of a grid hold what: headers, options and wide files."""
