"""What only the numbers of a file need: its decimal mark, and angles in sixtieths."""

import re
from collections.abc import Iterable

from psrdash.values.numerals import LONGEST_NUMBER, doubtful_mark, plain_digits, to_number

__all__ = ["decimal_marks", "sexagesimal", "to_number"]

_MARKS = re.compile(r"""[:hdms°'′’"″”\s]+""")
_SIXTIETHS = re.compile(r"[+-]?\d{1,3}( [0-5]?\d)? [0-5]?\d([.,]\d*)?")


def sexagesimal(text: str) -> float | None:
    """Return 12:34:56, 12 34 56 or 12h34m56s in hours or degrees. The sign holds for -00:30."""
    spaced = _MARKS.sub(" ", plain_digits(text[:LONGEST_NUMBER]).partition("(")[0]).strip()
    if not _SIXTIETHS.fullmatch(spaced):
        return None
    parts = spaced.replace(",", ".").split()
    total = sum(abs(float(part)) / 60**place for place, part in enumerate(parts))
    return -total if spaced.startswith("-") else total


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that these numbers use, beyond doubt, for decimals."""
    marks = set()
    for cell in cells:
        found = re.search(r"([.,])\d+(?:[eE][+-]?\d+)?$", cell[:LONGEST_NUMBER].strip())
        mark = found[1] if found else ""
        if mark and mark not in marks and cell.count(mark) == 1 and not doubtful_mark(cell):
            marks.add(mark)
    return marks
