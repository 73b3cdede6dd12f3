"""What a target needs and what would help, as JSON and as text, with the flags to type."""

from collections.abc import Iterable
from typing import Any

from psrdash.cli.scenario import output
from psrdash.forecast.advice import Advice
from psrdash.forecast.changes import Improvement
from psrdash.forecast.needs import Needs
from psrdash.text.forecast.advice import change_row, standing, unreached_rows

_KEYS = ("action", "flags", "changes", "precision", "hours", "new_hours")


def advice_json(needed: Needs, advice: Advice) -> dict[str, Any]:
    """Return the keys `needs` and `advice`."""
    ways = {"ways": _options_json(needed.ways), "out_of_reach": needed.out_of_reach}
    return {
        "needs": output.result_json(needed) | ways,
        "advice": output.result_json(advice) | {"options": _options_json(advice.options)},
    }


def advice_text(needed: Needs, advice: Advice) -> str:
    """Return the ways to the target, and then the ranked changes."""
    ways = [change_row(way, needed.precision) for way in needed.ways] + unreached_rows(needed)
    options = [change_row(option, needed.precision) for option in advice.options]
    lead = " Each of these is enough, when its flags are added:" if needed.ways else ""
    parts = (standing(needed) + lead, ways), (advice.sentence, options)
    return "\n\n".join("\n".join([output.paragraph(words), *_lines(rows)]) for words, rows in parts)


def _options_json(options: Iterable[Improvement]) -> list[dict[str, Any]]:
    return [{key: getattr(option, key) for key in _KEYS} for option in options]


def _lines(rows: list[list[str]]) -> Iterable[str]:
    for action, error, hours, flags in rows:
        yield f"  {action}: {error}" + (f", {hours} new hours\n      {flags}" if flags else "")
