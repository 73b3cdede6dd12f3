"""What stays in view on every tab: the verdict, its warnings, and what it rests on."""

from collections.abc import Callable, Iterator
from typing import Any

from markupsafe import Markup

from psrdash.analysis.par.named import NamedReading
from psrdash.analysis.par.reading import ASSUMABLE
from psrdash.analysis.scenarios import density_for
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.check import Forecast, Outcome, check
from psrdash.text import numbers as wording
from psrdash.text.forecast.basis import toa_error_origin, values_in_words
from psrdash.text.forecast.cautions import remarks
from psrdash.text.forecast.noise import campaign_rows, noise_in_words
from psrdash.ui.binary.settings import HINTS
from psrdash.ui.binary.sidebar import preset_of
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, Tone, bullets, figures, fine_print, heading, term
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario
from psrdash.values.specs import quoted

Tile = tuple[str, str, str]
Sections = dict[str, list[str]]


class VerdictPanel:
    """The parts of the answer, which the page arranges."""

    def __init__(self, state: BinaryState, on_forecast: Callable[[Forecast], object]) -> None:
        self._state, self._on_forecast = state, on_forecast
        self.title = Prose()
        self.sentence = Prose(tone="note", verdict=True, lines=2)
        self.figures = Prose()
        self.warnings = Prose(tone="warning")
        self.fine_print = Prose(lines=1)
        views = [self.sentence, self.figures, self.warnings, self.fine_print]
        state.live(None, _answer, self._show, views, slow=False, problem=self.sentence)
        state.on_change(lambda: self.title.show(_title(state.scenario())))

    def _show(self, answer: tuple[Forecast, str, list[str], Sections]) -> None:
        forecast, sentence, warnings, sections = answer
        self.sentence.show(sentence, _tone(forecast))
        self.figures.show(figures(*tiles(forecast)) if forecast.visible is not False else "")
        reading = self._state.reading
        of_the_file = reading.contradictions if reading else ()
        warnings = list(dict.fromkeys([*self._missing_files(forecast), *of_the_file, *warnings]))
        self.warnings.show(warnings[0] if len(warnings) == 1 else bullets(warnings))

        own = [in_use(self._state)]
        if reading:
            own.append(f"Assumed: {'; '.join(map(str, reading.assumed))}.")
        sources = [*reading.known.notes] if isinstance(reading, NamedReading) else []
        gist = " ".join([f"{forecast.method.capitalize()} method.", *sources[:1], *own])
        sections["Assumptions"][:0] = [*sources, *own]
        self.fine_print.show(fine_print(gist, sections))
        self._on_forecast(forecast)

    def _missing_files(self, forecast: Forecast) -> Iterator[str]:
        state, settings = self._state, self._state.settings
        if settings.epochs_file and not state.uses_uploaded_epochs:
            yield (
                f"This link was made with the epochs of {quoted(settings.epochs_file)}, which a "
                "link cannot hold. Until you upload them on the Campaign tab, planned epochs stand "
                "in."
            )
        if settings.par_file and not state.uses_par_noise and forecast.method == "realistic":
            yield (
                f"This link was made with the noise model of {quoted(settings.par_file)}, which a "
                "link cannot hold. Until you upload it, typical noise stands in."
            )


def _answer(scenario: Scenario, method: str) -> tuple[Forecast, str, list[str], Sections]:
    """Return the forecast with its words, which take more fits and so stay off the event loop."""
    forecast = check(scenario, density_for(scenario), method=method)
    sections = {
        "Assumptions": ["{}: {}.".format(*row) for row in campaign_rows(forecast)],
        "Noise": noise_in_words(scenario) if method == "realistic" else [],
        "Caveats": [*remarks(forecast), forecast.disagreement, forecast.caveat],
    }
    return forecast, forecast.sentence, [*forecast.warnings], sections


def _title(scenario: Scenario) -> Markup:
    name: str = scenario.source.name or "Will I get its mass, and when?"
    if key := preset_of(scenario):
        preset = PRESETS[key]
        name = term(preset.title, f"{preset.story} ({preset.reference})")
    return Markup("<h1>{}</h1>").format(name)


def in_use(state: BinaryState) -> str:
    """Return what holds for this pulsar alone, which may have been set before it was opened."""
    words = values_in_words(state.scenario(), state.own_values())
    if state.uses_uploaded_epochs:
        words.insert(0, f"the epochs of {state.epochs.name}")
    return f"In use: {'; '.join(words)}." if words else ""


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

    shown = forecast.outcome
    other = "published" if forecast.method == "refined" else "refined"
    unit = "sessions" if forecast.scenario.campaign.observations else "epochs"
    effort: Tile = (
        "Telescope time",
        f"{wording.figures(forecast.hours)} h",
        f"{forecast.epochs:,} {unit}",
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
    ]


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


def account(state: BinaryState) -> layout.Fold:
    """Return a fold with the whole account of a par file or a known pulsar, while it is shown."""
    fold = layout.Fold("What was read, assumed and ignored", lambda: _details(state))
    state.on_change(lambda: fold.set_visible(state.reading is not None))
    return fold


def _details(state: BinaryState) -> Any:
    read = TableView("Values read", sortable=False, max_height_rem=22)
    assumed, ignored = state.controls(ASSUMABLE), Prose(tone="muted")
    assumed.set_hints(HINTS)

    def show() -> None:
        if reading := state.reading:
            read.show(["Quantity", "Value"], [(f.label, f.text) for f in reading.read])
            assumed.hide(set(ASSUMABLE) - set(reading.left_open))
            ignored.show(", ".join(reading.ignored) or "Nothing.")

    state.on_change(show)
    tied = Markup("Edit any. The masses and inclination keep to the {}.")
    return layout.grid(
        layout.card(
            heading("Read", level=2),
            read,
            heading("Ignored", "These have no part in the forecast.", level=2),
            ignored,
        ),
        layout.card(heading("Assumed", tied.format(explained("mass function")), level=2), assumed),
    )
