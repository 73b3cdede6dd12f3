"""A value and its error on one line, as papers print them and people type them."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from psrdash.errors import InputError
from psrdash.io.numbers import plain_digits
from psrdash.masses.measurement import Estimate, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.values.specs import Text, quoted

_DIGITS = r"(?:\d+[.,]?\d*|[.,]\d+)"
_POWER = r"[ed][+-]?\d{1,3}"
_SIZE = rf"{_DIGITS}(?:{_POWER})?"
_VALUE = rf"(?P<value>[+-]?{_SIZE})"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_VALUE}(?: ?(?:±|\+/?-) ?| )(?P<both>{_SIZE})",
        rf"{_VALUE} ?\+ ?(?P<plus>{_SIZE}) ?/? ?- ?(?P<minus>{_SIZE})",
        rf"{_VALUE} ?- ?(?P<minus>{_SIZE}) ?/? ?\+ ?(?P<plus>{_SIZE})",
        rf"(?P<value>[+-]?{_DIGITS}) ?\((?P<last_digits>\d+)\)(?P<power>{_POWER})?",
        _VALUE,
    )
]
_TIMES_TEN = re.compile(r" ?[×x*] ?10(?:\^|\*\*|(?=[⁻⁰¹²³⁴-⁹]))\{?(\S+?)\}?$")
_STACKED_ERRORS = re.compile(r"[\^_]\{([^{}]+)\} ?[\^_]\{([^{}]+)\}")
_BRACKETED = re.compile(rf"\((.*)\) ?({_POWER})?", re.IGNORECASE)


def read_estimate(text: str, label: str, errors_of: Estimate | None = None) -> Estimate:
    """Read "1.35 ± 0.05", "1.35(5)", "1.35 +0.06 -0.04" or "(1.35 ± 0.05)e-6", or their LaTeX.

    A value alone takes the errors of `errors_of`.
    """
    line = _TIMES_TEN.sub(r"e\1", " ".join(_without_latex(text).split()))
    line = re.sub("e[⁻⁰¹²³⁴-⁹]+$", lambda power: unicodedata.normalize("NFKC", power[0]), line)
    line, power = plain_digits(line), ""
    if bracketed := _BRACKETED.fullmatch(line):
        line, power = bracketed[1].strip(), bracketed[2]
    match = next(filter(None, (form.fullmatch(line) for form in _FORMS)), None)
    if match is None:
        raise InputError(
            f"{label} is {quoted(text)}. Write a value and its 1σ error, without the unit: "
            "1.35 ± 0.05, 1.35(5) or 1.35 +0.06 -0.04."
        )
    parts = match.groupdict()
    scale = _decimal("1" + (parts.pop("power", "") or power or ""))
    numbers = {name: _decimal(digits) for name, digits in parts.items()}
    if "last_digits" in numbers:
        last_place = int(numbers["value"].as_tuple().exponent)
        numbers["both"] = numbers.pop("last_digits").scaleb(last_place)
    value = float(numbers.pop("value") * scale)
    if numbers:
        minus, plus = (numbers.get("both", numbers.get(side)) or 0 for side in ("minus", "plus"))
        return Estimate(value, float(minus * scale), float(plus * scale))
    if errors_of is None:
        raise InputError(f"{label} has no error. Add its 1σ error, as in 1.35 ± 0.05.")
    return Estimate(value, errors_of.minus, errors_of.plus)


def estimate_text(estimate: Estimate) -> str:
    """Return the text from which `read_estimate` gives an estimate back exactly."""
    value, minus, plus = (
        re.sub(r"(?<=e-)0|\.0$", "", repr(float(number)))
        for number in (estimate.value, estimate.minus, estimate.plus)
    )
    return f"{value} ± {plus}" if minus == plus else f"{value} +{plus} -{minus}"


def read_measurement(parameter: str, text: str, errors_of: Estimate | None = None) -> Measurement:
    """Return a PK value that the user typed."""
    typed = read_estimate(text, PARAMETERS[parameter].label, errors_of)
    return Measurement(parameter, typed.value, typed.minus, typed.plus)


@dataclass(frozen=True)
class TypedMeasurement(Text):
    """Text that is empty, or holds a value of one PK parameter with its error."""

    parameter: str = ""

    @classmethod
    def of(cls, parameter: str) -> "TypedMeasurement":
        """Return the specification of a parameter's box."""
        return cls(PARAMETERS[parameter].title, PARAMETERS[parameter].help, parameter=parameter)

    def check(self, value: Any) -> str:
        """Return the text in its usual spelling, or raise an error that says what is wrong."""
        text = super().check(value).strip()
        return text and estimate_text(read_measurement(self.parameter, text).estimate)


def _without_latex(text: str) -> str:
    plain = text.replace("$", "").replace(r"\pm", "±").replace(r"\times", "×")
    return _STACKED_ERRORS.sub(r" \1 \2", plain)


def _decimal(digits: str) -> Decimal:
    return Decimal(digits.lower().replace(",", ".").replace("d", "e"))
