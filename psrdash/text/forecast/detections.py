"""The dates on which the post-Keplerian parameters are detected, as rows of text."""

from psrdash.forecast.detections import PARAMETERS, SIGMAS, Detection
from psrdash.forecast.plan import Plan
from psrdash.values.scenario import CONSTRAINTS

DETECTION_COLUMNS = ("PK parameter", *(f"{sigmas}σ from" for sigmas in SIGMAS))


def detection_rows(plan: Plan) -> list[list[str]]:
    """Return each parameter with the date of each significance."""
    return [
        [_label(name), *(_date(each) for each in plan.detections if each.parameter == name)]
        for name in PARAMETERS
    ]


def _label(name: str) -> str:
    words = CONSTRAINTS[name][0]
    return f"{words[0].upper()}{words[1:]} ({name.upper()})"


def _date(detection: Detection) -> str:
    return str(detection.date or "out of reach")
