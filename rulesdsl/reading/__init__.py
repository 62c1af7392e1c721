"""Files and data frames to typed tables. `reader.py` is the way in.

An input goes through three folders, which `intake.py` drives:

    formats/  bytes to a `Sheet` of texts. `catalogue.py` lists the formats. Imports neither of the others.
    layout/   which of the sheet's cells belong to which declared column. Imports cells/.
    cells/    a text to an exact value. Imports neither of the others.

All three stand on `sheet.py`, `options.py`, `problem_log.py` and `limits.py`.
"""
