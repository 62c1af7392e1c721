"""CSV text to rows and back."""

import csv
import io


def to_csv(header, rows):
    """`rows` are dicts. Only the columns of `header` are written."""
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, header, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return buffer.getvalue()


def from_csv(text):
    """The header, and a dict for each row."""
    reader = csv.DictReader(io.StringIO(text))
    return list(reader.fieldnames), list(reader)
