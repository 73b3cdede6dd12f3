"""A value and its error on one line, as papers print them and people type them."""

import re
from dataclasses import dataclass
from typing import Any

from psrdash.errors import InputError
from psrdash.masses.measurement import Estimate, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.values.numerals import read_written
from psrdash.values.specs import Text, quoted

_SPACE_BEFORE_ERROR = re.compile(r"(?<=\d)\s+(?=[\d.])")


def read_estimate(
    text: str, label: str, errors_of: Estimate | None = None, unit: str = ""
) -> Estimate:
    """Read "1.35 ± 0.05", "1.35 0.05", "1.35(5) ms" or "1.35 +0.06 -0.04", in a unit.

    A value alone takes the errors of `errors_of`.
    """
    written = read_written(_SPACE_BEFORE_ERROR.sub(" ± ", text), unit)
    if written is None or written.bound:
        in_unit = f", in {unit} or with its unit" if unit else ""
        raise InputError(
            f"{label} is {quoted(text)}. Write a value and its 1σ error{in_unit}: "
            "1.35 ± 0.05, 1.35(5) or 1.35 +0.06 -0.04."
        )
    factor = written.factor or 1.0
    if written.errors:
        return Estimate(*(factor * number for number in (written.value, *written.errors)))
    if errors_of is None:
        raise InputError(f"{label} has no error. Add its 1σ error, as in 1.35 ± 0.05.")
    return Estimate(factor * written.value, errors_of.minus, errors_of.plus)


def estimate_text(estimate: Estimate) -> str:
    """Return the text from which `read_estimate` gives an estimate back exactly."""
    value, minus, plus = (
        re.sub(r"(?<=e-)0|\.0$", "", repr(float(number)))
        for number in (estimate.value, estimate.minus, estimate.plus)
    )
    return f"{value} ± {plus}" if minus == plus else f"{value} +{plus} -{minus}"


def read_measurement(parameter: str, text: str, errors_of: Estimate | None = None) -> Measurement:
    """Return a PK value that the user typed."""
    about = PARAMETERS[parameter]
    typed = read_estimate(text, about.label, errors_of, about.quantity.unit)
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
