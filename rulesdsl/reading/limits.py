"""Bounds on data, far above real use, and the sizes that data is read in."""

MEGABYTE = 1 << 20

LINE_BYTES = MEGABYTE
COLUMNS = 2_000
DIGITS = 100
EXPONENT = 100
HEADER_ROWS = 100
STACKED_HEADER_ROWS = 30
FOOTNOTE_ROWS = 100
OPTIONS_BYTES = 64 << 10
# A packed file may grow this many times, or to the size below if that is more.
GZIP_GROWTH = 250
GZIP_FREE_BYTES = 16 * MEGABYTE
ARCHIVE_BYTES = 256 * MEGABYTE
ARCHIVE_FILES = 10_000
DOCUMENT_BYTES = 64 * MEGABYTE
DOCUMENT_DEPTH = 20
WORKBOOK_BYTES = 256 * MEGABYTE
WORKBOOK_CELLS = 10_000_000

PROBLEMS_REPORTED = 10

PIECE_BYTES = 16 * MEGABYTE  # of a text file, read at a time
BLOCK_ROWS = 250_000  # of a workbook or data frame, read at a time
# Below these sizes plain Python is quicker than calling Polars.
BULK_BYTES = 48 << 10
BULK_TEXTS = 400
SAMPLE_TEXTS = 2_000
MEMORY_BYTES = 256 * MEGABYTE
UNIQUE_ROWS = 5_000_000
