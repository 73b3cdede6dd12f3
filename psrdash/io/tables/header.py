"""Find a table's header among its first lines, and match its headings to the wanted columns."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from astropy.units import UnitBase

from psrdash.errors import InputError
from psrdash.io.tables.writer import OWN_COLUMNS
from psrdash.values.numerals import is_unit, simplified, to_number, unit_factor
from psrdash.values.specs import Number, Spec, quoted
from psrdash.values.units import in_unit

_SEPARATORS = ",;\t|"
LONGEST_LINE = 100_000
_LINES_SEARCHED = 200
_LONGEST_HEADING = 100
_BRACKETED_UNIT = re.compile(r"(.+?)[(\[](.*)[)\]]")
_UNIT_AMONG_SPACES = re.compile(r"[(\[][^)\]]{0,30}[)\]]|\S+")
_TRAILING_UNIT = re.compile(r"(.+?)(?: in |[ _/,])+(lt[-_ ]s|m_sun|[^ _/,]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column that a table may have, known by its name, label, flag or any alias.

    Attributes:
        unit_of: the column whose typed unit this one shares, as an error shares its value's.
        units_of_aliases: the aliases that mean another unit, as S1400 means mJy.
        errors: the stem of the columns, `<stem>_err_minus` and `_plus`, for an error in a cell.
        or_else: a column that may stand in for this one, if this one is required.
        sixtieths: what turns a cell such as 12:34:56 into the unit, if it may be written so.
        incidental: it is passed over if its unit is not known, and of two the first alias counts.
    """

    name: str
    spec: Spec
    aliases: tuple[str, ...] = ()
    required: bool = False
    unit_of: str = ""
    units_of_aliases: tuple[tuple[str, str], ...] = ()
    errors: str = ""
    or_else: str = ""
    sixtieths: float = 0.0
    incidental: bool = False

    @property
    def unit(self) -> str:
        """The unit in which values are returned."""
        return self.spec.unit if isinstance(self.spec, Number) else ""


@dataclass(frozen=True)
class Field:
    """Where a column stands in the file, and what turns its values into the column's unit."""

    column: Column
    position: int
    typed_unit: str | UnitBase = ""
    factor: float = 1.0


@dataclass(frozen=True)
class Header:
    """The row of headings, at `index` among the file's lines."""

    index: int
    separator: str
    headings: tuple[str, ...]
    fields: tuple[Field, ...]

    @property
    def others(self) -> dict[int, str]:
        """The headings that name no wanted column, by position."""
        used = {field.position for field in self.fields}
        unused = ((at, text) for at, text in enumerate(self.headings) if at not in used)
        return {at: text for at, text in unused if text and text not in (*OWN_COLUMNS, "#")}

    @property
    def ignored(self) -> tuple[str, ...]:
        """The headings that name no wanted column."""
        return tuple(self.others.values())

    def numbered(self) -> "Header":
        """Return the header with a first column "#", which was taken for a comment's mark."""
        fields = tuple(replace(field, position=field.position + 1) for field in self.fields)
        return replace(self, headings=("#", *self.headings), fields=fields)

    def with_units(self, lines: Sequence[str], index: int) -> "Header | None":
        """Return the header in the units that a line gives, or None if it is no row of units."""
        line = lines[index][:LONGEST_LINE].replace("#", " ", 1)
        spaced = self.separator == " "
        cells = _UNIT_AMONG_SPACES.findall(line) if spaced else _cells(line, self.separator)
        units = [is_unit(cell) for cell in cells if simplified(cell)]
        is_remark = lines[index].lstrip().startswith("#") and not all(units)
        if is_remark or not any(units) or any(to_number(cell) is not None for cell in cells):
            return None
        placed: dict[int, str] | None = dict(enumerate(cells))
        if spaced and len(cells) != len(self.headings):
            placed = self._by_alignment(lines[self.index], line)
        numeric = {f.position for f in self.fields if isinstance(f.column.spec, Number)}
        worded = {field.position for field in self.fields} - numeric
        if placed is None or any(is_unit(placed.get(position, "")) for position in worded):
            raise InputError(
                f"The row of units on line {index + 1} does not line up with the headings. "
                "Write each unit in its heading instead, as in “Pb (days)”."
            )
        return self.in_units({at: u for at, u in placed.items() if at in numeric and simplified(u)})

    def _by_alignment(self, headings_line: str, line: str) -> dict[int, str] | None:
        """Return each unit by the position of the one heading that it stands under."""
        under: dict[int, int] = {}
        end, expanded = 0, headings_line.expandtabs()
        for position, heading in enumerate(self.headings):
            start = expanded.find(heading, end)
            end = start + len(heading)
            under |= dict.fromkeys(range(start, end), position)
        placed: dict[int, str] = {}
        for unit in _UNIT_AMONG_SPACES.finditer(line.expandtabs()):
            above = {under[column] for column in range(*unit.span()) if column in under}
            if len(above) != 1 or above & placed.keys():
                return None
            placed[above.pop()] = unit[0]
        return placed

    def in_units(self, typed: Mapping[int, str | UnitBase]) -> "Header":
        """Return the header with the columns at some positions in other units."""
        fields = [replace(f, typed_unit=typed.get(f.position, f.typed_unit)) for f in self.fields]
        return replace(self, fields=_with_factors(fields))


def find_header(lines: Sequence[str], columns: Sequence[Column], name: str) -> Header:
    """Return the line and the separator under which the most headings are known.

    `csv.Sniffer` cannot choose, as it knows no headings: it splits "name;Pb, hours" at the comma.
    """
    known = _by_spelling(columns)
    best: tuple[int, int, str, list[str]] = (0, 0, ",", [])
    start = "\n".join(line[:LONGEST_LINE] for line in lines[:_LINES_SEARCHED])
    for index, line in enumerate(start[: 2 * LONGEST_LINE].split("\n")):
        # A sentence above the table may hold more known words than the header, so a space
        # separates headings only where no other separator stands.
        for separator in [mark for mark in _SEPARATORS if mark in line] or [" ", ","]:
            headings = _headings(line, separator)
            found = {match[0].name for text in headings if (match := _match(text, known))}
            score = len(found) + len(columns) * (not _missing(columns, found))
            # “PB 10” is a line of a par file, or of a table that runs across the page.
            names_a_value = len(found) == 1 and to_number("".join(headings[1:2])) is not None
            if found and not names_a_value and score > best[0]:
                best = (score, index, separator, headings)
    _, index, separator, headings = best
    fields = _fields(headings, known, name)
    missing = _missing(columns, {field.column.name for field in fields})
    if missing or not fields:
        lack = f"no column named {' or '.join(missing)}" if fields else "no header that is known"
        needed_first = sorted(columns, key=lambda column: not column.required)
        names = ", ".join(column.name for column in needed_first[:12])
        raise InputError(f"{name} has {lack}. Its first row should name columns such as {names}.")
    return Header(index, separator, tuple(headings), fields)


def _missing(columns: Sequence[Column], present: set[str]) -> list[str]:
    return [c.name for c in columns if c.required and not present & {c.name, c.or_else}]


def _by_spelling(columns: Sequence[Column]) -> dict[str, Column]:
    known = {
        simplified(spelling): column
        for column in columns
        for spelling in (column.spec.label, column.spec.flag, *column.aliases)
        if spelling
    }
    # A name as it stands comes first: without its underscore, “epoch_s” would be “epochs”.
    return known | {spell(c.name): c for spell in (simplified, str.casefold) for c in columns}


def _headings(line: str, separator: str) -> list[str]:
    line = line.lstrip("# ")  # numpy writes the header as a comment
    if separator == " ":
        return re.findall(r"\S+(?: [(\[][^\s)\]]*[)\]])?", line)
    headings = _cells(line, separator)
    while headings and not headings[-1]:
        headings.pop()
    return headings


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _match(heading: str, known: dict[str, Column]) -> tuple[Column, str] | None:
    """Return the column that a heading names, and the unit typed beside it."""
    if len(heading) > _LONGEST_HEADING:
        return None
    if column := known.get(heading.casefold()) or known.get(simplified(heading)):
        return column, dict(column.units_of_aliases).get(simplified(heading), "")
    if (parts := _BRACKETED_UNIT.fullmatch(heading)) and (named := _match(parts[1].strip(), known)):
        is_remark = known.get(simplified(parts[2])) or not isinstance(named[0].spec, Number)
        return named[0], named[1] if is_remark else parts[2]
    if (parts := _TRAILING_UNIT.fullmatch(heading)) and (column := known.get(simplified(parts[1]))):
        return (column, parts[2]) if unit_factor(parts[2], column.unit) else None
    return None


def _fields(headings: Sequence[str], known: dict[str, Column], name: str) -> tuple[Field, ...]:
    candidates: dict[str, list[tuple[int, Column, str]]] = {}
    for position, heading in enumerate(headings):
        if match := _match(heading, known):
            candidates.setdefault(match[0].name, []).append((position, *match))
    fields = []
    for column_name, matches in candidates.items():
        exact = [m for m in matches if simplified(headings[m[0]]) == simplified(column_name)]
        if matches[0][1].incidental:
            order = {simplified(alias): at for at, alias in enumerate(matches[0][1].aliases)}
            exact = exact[:1] or [
                min(matches, key=lambda m: order.get(simplified(headings[m[0]]), 0))
            ]
        (position, column, unit), *rivals = exact or matches
        if column.or_else in candidates:
            column = replace(column, required=False)
        if rivals:
            both = f"{quoted(headings[position])} and {quoted(headings[rivals[0][0]])}"
            raise InputError(f"{name} has two columns for {column_name}, {both}. Remove one.")
        fields.append(Field(column, position, unit))
    return _with_factors(fields)


def _with_factors(fields: Sequence[Field]) -> tuple[Field, ...]:
    typed = {field.column.name: field.typed_unit for field in fields}
    converted = []
    for field in fields:
        unit = field.typed_unit or typed.get(field.column.unit_of, "")
        try:
            converted.append(replace(field, factor=_factor(field.column, unit)))
        except InputError:
            if not field.column.incidental:
                raise
    return tuple(converted)


def _factor(column: Column, unit: str | UnitBase) -> float:
    if not isinstance(unit, str):
        return float(in_unit(1 * unit, column.unit, f"The column {column.name}"))
    factor = unit_factor(unit, column.unit)
    if factor is None:
        raise InputError(
            f"The column {column.name} is in {quoted(unit)}, which is not a unit known for it. "
            f"Give it {f'in {column.unit}' if column.unit else 'with no unit'}."
        )
    return factor
