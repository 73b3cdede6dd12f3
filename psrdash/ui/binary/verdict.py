"""What stays in view on every tab: the verdict, its figures and warnings, a par file's account."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from psrdash.analysis.par.reading import ASSUMABLE, ParReading
from psrdash.analysis.scenarios import density_for
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.check import Forecast, Outcome, check
from psrdash.text import numbers as wording
from psrdash.text.forecast.basis import toa_error_origin, values_in_words
from psrdash.ui.binary.sidebar import preset_of
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, Tone, bullets, figures, heading, term
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario
from psrdash.values.specs import quoted

Tile = tuple[str, str, str]


class VerdictPanel:
    """The parts of the answer, which the page arranges."""

    def __init__(self, state: BinaryState, on_forecast: Callable[[Forecast], object]) -> None:
        self._state, self._on_forecast = state, on_forecast
        self.title = Prose()
        self.sentence = Prose(tone="note", verdict=True, lines=2)
        self.figures = Prose()
        self.own = Prose(tone="note")
        self.notes = Prose(tone="warning")
        self.caveat = Prose(tone="muted")
        views = [self.sentence, self.figures, self.notes]
        state.live(None, _forecast, self._show, views, slow=False, problem=self.sentence)
        state.on_change(lambda: self.title.show(_title(state)))
        state.on_change(lambda: self.own.show(in_use(state)))

    def _show(self, forecast: Forecast) -> None:
        self.sentence.show(forecast.sentence, _tone(forecast))
        self.figures.show(figures(*tiles(forecast)) if forecast.visible is not False else "")
        reading = self._state.par_reading
        of_the_file = reading.contradictions if reading else ()
        notes = list(dict.fromkeys([*self._missing_epochs(), *of_the_file, *forecast.notes]))
        self.notes.show(notes[0] if len(notes) == 1 else bullets(notes))
        self.caveat.show(forecast.caveat)
        self._on_forecast(forecast)

    def _missing_epochs(self) -> list[str]:
        wanted = self._state.settings.epochs_file
        if not wanted or self._state.uses_uploaded_epochs:
            return []
        return [
            f"This link was made with the epochs of {quoted(wanted)}, which a link cannot hold. "
            "Until you upload them on the Campaign tab, planned epochs stand in."
        ]


def _forecast(scenario: Scenario, method: str) -> Forecast:
    return check(scenario, density_for(scenario), method=method)


def _title(state: BinaryState) -> Markup:
    scenario = state.scenario()
    name = scenario.source.name or "Your binary"
    story: str = "Will I find it, get its mass, and when?"
    if key := preset_of(scenario):
        preset = PRESETS[key]
        name = preset.title
        story = Markup("{} ({})").format(preset.story, term("source", preset.reference))
    return Markup('<h1>{}</h1><p class="introduction">{}</p>').format(name, story)


def in_use(state: BinaryState) -> str:
    """Return what holds for this pulsar alone, which may have been set before it was opened."""
    words = values_in_words(state.scenario(), state.own_values())
    if state.uses_uploaded_epochs:
        words.insert(0, f"the epochs of {state.epochs.name}")
    return Markup("<b>In use</b>: {}.").format("; ".join(words)) if words else ""


def _tone(forecast: Forecast) -> Tone:
    outcome = forecast.outcome
    likely = outcome.measurable
    if outcome.chance_measurable is not None:
        likely = outcome.chance_measurable >= 0.5
    return "good" if outcome.detected and likely else "warning"


def tiles(forecast: Forecast) -> list[Tile]:
    """Return the headline figures."""

    def tile(label: str, text: Callable[[Outcome], str], remark: Any) -> Tile:
        """Give the verdict's own figure, and the other method's only where it differs."""
        own, others = text(shown), text(getattr(forecast, other))
        if others != own:
            remark = Markup("{}: {}").format(explained(other), others)
        return label, own, remark

    shown, survey = forecast.outcome, forecast.scenario.survey
    other = "refined" if forecast.method == "published" else "published"
    effort: Tile = (
        "Telescope time",
        f"{wording.figures(forecast.hours)} h",
        f"{forecast.epochs:,} epochs",
    )
    if shown.chance_measurable is not None:
        effort = tile(
            explained("measurable", "Chance of a mass"),
            lambda outcome: wording.chance_text(outcome.chance_measurable or 0.0),
            "over inclinations",
        )
    return [
        tile("Pulsar mass error", _error_text, _mass_remark(shown)),
        effort,
        (
            explained("TOA", "TOA error"),
            f"{wording.figures(shown.sigma_toa_us, 3)} µs",
            toa_error_origin(forecast.scenario),
        ),
        tile(explained("S/N", "Search S/N"), _snr_text, f"needs {survey.snr_threshold:g}"),
        tile(explained("coherence", "Coherence γ₁"), lambda o: f"{o.gamma1:.3f}", "no correction"),
        tile(
            "Coherence γ₂",
            lambda o: f"{o.gamma2:.3f}",
            explained("acceleration search", "acceleration"),
        ),
        tile("Coherence γ₃", lambda o: f"{o.gamma3:.3f}", explained("jerk search")),
    ]


def _snr_text(outcome: Outcome) -> str:
    return f"{outcome.snr:,.1f}"


def _precision(outcome: Outcome) -> float:
    """Return the fractional mass error: with unknown masses, its median."""
    return outcome.spread[1] if outcome.spread else outcome.precision


def _error_text(outcome: Outcome) -> str:
    if _precision(outcome) > LINEAR_LIMIT:
        return f"over {wording.percent(LINEAR_LIMIT)}"
    return wording.error_text(_precision(outcome))


def _mass_remark(outcome: Outcome) -> str:
    if outcome.spread:
        return "median over inclinations"
    if outcome.precision > LINEAR_LIMIT and not outcome.measurable:
        return "not measured"
    return Markup("±{} {}").format(wording.figures(outcome.sigma_mp), explained("M☉"))


def par_account(state: BinaryState) -> tuple[Prose, layout.Fold]:
    """Return the main assumptions as they stand, and a fold with the whole account."""
    summary = Prose(tone="note")
    fold = layout.Fold("What was read, assumed and ignored", lambda: _details(state))

    def show() -> None:
        reading = state.par_reading
        fold.set_visible(reading is not None)
        summary.show(_summary(reading) if reading else "")

    state.on_change(show)
    return summary, fold


def _summary(reading: ParReading) -> Markup:
    assumed = "; ".join(map(str, reading.assumed))
    return Markup("Not in the {}, so <b>assumed</b>: {}.").format(explained("par file"), assumed)


def _details(state: BinaryState) -> Any:
    read = TableView("Values read from the par file", sortable=False, max_height_rem=22)
    assumed, ignored = state.controls(ASSUMABLE), Prose(tone="muted")
    assumed.set_hints({"start_mjd": "today", "sigma_toa_us": "derived"})

    def show() -> None:
        if reading := state.par.reading:
            read.show(["Quantity", "Value"], [(f.label, f.text) for f in reading.read])
            assumed.hide(set(ASSUMABLE) - set(reading.left_open))
            ignored.show(", ".join(reading.ignored) or "Nothing.")

    state.par.follow(show)
    show()
    tied = Markup("Edit any. The masses and inclination keep to the file's {}.")
    return layout.grid(
        layout.card(
            heading("Read", level=2),
            read,
            heading("Ignored", "These have no part in the forecast.", level=2),
            ignored,
        ),
        layout.card(heading("Assumed", tied.format(explained("mass function")), level=2), assumed),
    )
