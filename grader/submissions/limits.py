"""Bounds far above any real class. docs/answer-files.md lists them."""

from grader.files import MEGABYTE

STUDENT_FILE_BYTES = 5 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
ZIP_MEMBERS = 200_000
ZIP_DEPTH = 3
FOLDER_DEPTH = 20
ROWS = 5_000_000
COLUMNS = 5_000
WORKBOOK_CELLS = 10_000_000
ID_LENGTH = 200
TITLE_ROWS = 50
# Past this many findings of one kind in a sheet, the rest are counted instead of listed.
LISTED_FINDINGS = 100
