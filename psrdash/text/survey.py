"""A survey in words, and what its shares mean when the pulsars have a spread of brightness."""

from typing import Any

from psrdash.selection.brightness import limiting_flux_ujy, relative_reach
from psrdash.text.numbers import figures, listed, threshold_text
from psrdash.values.method import METHOD, PUBLISHED, Method
from psrdash.values.realism import Realism
from psrdash.values.specs import Choice, Number, Spec, specs
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS, Survey
from psrdash.values.telescopes import TELESCOPES, telescope_of

LEFT_OUT = (
    "The realistic selection leaves out correlated noise (red noise, DM variations and jitter "
    "above the floor), scattering, spectra, sky coverage, any link between brightness or pulse "
    "width and spin, and observers' preference for promising binaries."
)


def setting_words(spec: Spec, value: Any) -> str:
    """Return a setting for the middle of a sentence: "flux density 40 µJy"."""
    label = spec.label if spec.label[1].isupper() else spec.label[0].lower() + spec.label[1:]
    if isinstance(spec, Number):
        return f"{label} {_number(spec, value)} {spec.unit}".rstrip().replace(" °", "°")
    if isinstance(spec, Choice):
        return f"{label} “{spec.options[value]}”"
    return f"{label} {'on' if value else 'off'}"


def _number(spec: Number, value: float) -> str:
    return threshold_text(value) if spec.percent else f"{value:g}"


def survey_changes(survey: Survey) -> str:
    """Return, briefly, how a survey differs from the paper's."""
    return listed(_changes(survey, survey.settings()), 4)


def survey_words(survey: Survey, method: Method = PUBLISHED) -> str:
    """Return a survey by how it differs from the paper's, with any spread of brightness."""
    own = {name: value for name, value in survey.settings(method).items() if name in specs(Survey)}
    changes = _changes(survey, own)
    if method.real_world:
        changes.append(realism_words(survey.realism))
    papers = "that of Drummond et al. (Arecibo)"
    return f"{papers}, but with {', '.join(changes)}" if changes else papers


def realism_words(realism: Realism) -> str:
    """Return the spread of brightness and the hours, for the middle of a sentence."""
    return (
        f"source counts of slope {realism.flux_slope:g}, duty cycles spread by "
        f"{realism.duty_spread_dex:g} dex about {realism.duty_median:g}, "
        f"{realism.timing_hours:,g} h of timing per pulsar and a TOA error floor of "
        f"{realism.toa_floor_us:g} µs"
    )


def _changes(survey: Survey, settings: dict[str, Any]) -> list[str]:
    dish = TELESCOPES.get(telescope_of(survey))
    base = dish.apply(PAPER_SURVEY) if dish else PAPER_SURVEY
    usual = base.settings()
    changes = [f"telescope {dish.name}"] if dish and base != PAPER_SURVEY else []
    return changes + [
        setting_words(SURVEY_SPECS[name], value)
        for name, value in settings.items()
        if value != usual[name]
    ]


def survey_sentence(survey: Survey, method: Method) -> str:
    """Return the survey and the method, to stand beside a result."""
    return f"The survey is {survey_words(survey, method)}; the method is {method}."


def survey_basis(survey: Survey, method: Method) -> dict[str, str]:
    """Return what a file says of the survey and the method behind it."""
    basis = {"Survey": survey_words(survey, method), "Method": method.name}
    if method.real_world:
        basis["Shares"] = f"of the pulsars above the search's limit of {limit_words(survey)}"
    return basis


def settings_in_words(survey: Survey, method: Method) -> dict[str, str]:
    """Return the method and every setting that it uses, by title."""
    words = {METHOD.label: method.name.capitalize()}
    for name, value in survey.settings(method).items():
        spec = SURVEY_SPECS[name]
        if isinstance(spec, Choice):
            words[spec.label] = spec.options[value]
        else:
            words[spec.title] = _number(spec, value)
    return words


def limit_words(survey: Survey) -> str:
    """Return the faintest flux that the search finds, at the median duty cycle."""
    return f"{figures(limiting_flux_ujy(survey, survey.realism.duty_median))} µJy"


def reach_sentence(survey: Survey) -> str:
    """Return how many pulsars a search reaches beside the paper's, or nothing if as many."""
    if (times := figures(relative_reach(survey))) == "1":
        return ""
    return f"It reaches {times} times as many pulsars as the paper's search, in the same sky."


def realism_notes(survey: Survey, method: Method) -> list[str]:
    """Return what a share means under `realistic`, and what that leaves out; else nothing."""
    if not method.real_world:
        return []
    meaning = (
        "Faint pulsars are without number, so shares are of those that the search would find if no "
        f"orbit smeared them: above {limit_words(survey)} at the median duty cycle. A more "
        "sensitive telescope reaches more pulsars, and weighs about the same share of them."
    )
    return [meaning, LEFT_OUT]
