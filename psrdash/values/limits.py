"""Limits on what a user may send, each far above real use and checked before memory is spent."""

MAX_PAR_BYTES = 1_000_000
MAX_UPLOAD_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_TABLE_ROWS = 1_000_000
MAX_ATNF_BINARIES = 20_000
MAX_ATNF_RECORDS = 200_000
