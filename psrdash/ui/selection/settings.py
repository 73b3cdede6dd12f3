"""The Selection page's state: a survey, a second one to compare it with, filters and views."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import param

from psrdash.errors import InputError
from psrdash.selection.axes import AXES, AXIS, FIELDS
from psrdash.selection.marginals import STATISTIC
from psrdash.selection.ranges import Ranges, check_ranges, end_of, parse_ranges
from psrdash.selection.surveys import CADENCE, survey_with
from psrdash.selection.weights import WEIGHTING
from psrdash.timing.schedule import cadence_of
from psrdash.ui.kit.settings import Setting, Settings, as_text, setting
from psrdash.values.method import METHOD, Method
from psrdash.values.specs import Choice, Number, Spec, Subset, Text
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS, Survey
from psrdash.values.telescopes import TELESCOPE, figures_of

TAB = Choice(
    "View",
    "Which question about the survey is shown.",
    {
        "explore": "Explore",
        "compare": "Compare",
        "own": "Your population",
        "checks": "The paper's checks",
        "export": "Export",
    },
)
COMPARED = Choice(
    "Compare",
    "Two surveys under one method, or two methods under one survey.",
    {"surveys": "Two surveys", "methods": "Two methods"},
)
SAME = "same"
B_METHOD = Choice(
    "B's method",
    "The method that A's is compared with. Automatic is refined, or published if A is refined.",
    {"auto": "Automatic", **METHOD.options},
)
KEPT_FIT = "fit:"  # followed by its name, as a value of `weight`

# A survey's fields, with the cadence in the place of the number of epochs.
_SURVEY_SPECS: dict[str, Spec] = {
    **{name: spec for name, spec in SURVEY_SPECS.items() if name != "epochs"},
    "cadence_days": CADENCE,
    "telescope": replace(TELESCOPE, help="Sets the gains, system temperature and bandwidth."),
}
_SURVEY_DEFAULTS: dict[str, Any] = PAPER_SURVEY.settings() | {
    "cadence_days": cadence_of(PAPER_SURVEY),
    "telescope": "arecibo",
}
HARDWARE = ("search_gain_k_jy", "timing_gain_k_jy", "bandwidth_mhz", "t_sys_k")
SURVEY_SETTINGS = ("method", *_SURVEY_SPECS)
RANGE_SETTINGS = tuple(f"{field}_{end}" for field in FIELDS for end in ("min", "max"))
SECTIONS = {
    "Survey": (
        *("telescope", "search", "flux_ujy", "duty"),
        *("timing_hours", "flux_slope", "duty_median", "duty_spread_dex"),
        *("epoch_s", "toa_floor_us", "snr_threshold", "mass_precision"),
    ),
    "Needs a new simulation": ("t_int_s", "harmonic", "years", "cadence_days"),
    "The telescope in detail": (*HARDWARE, "polarisations"),
}


class Cell(Text):
    """The ranges of a clicked cell, as text."""

    def check(self, value: Any) -> str:
        parse_ranges(super().check(value))
        return str(value)


class Weight(Choice):
    """One of the options, or a kept fit."""

    def check(self, value: Any) -> str:
        if str(value).startswith(KEPT_FIT):
            return Text("The name of a kept fit", "").check(value)
        return super().check(value)


class SelectionSettings(Settings):
    """Beside these, each of `SURVEY_SETTINGS` and `RANGE_SETTINGS`, and survey B's as `b_…`."""

    tab = setting("explore", TAB)
    method = setting("published", METHOD)
    x = setting("mp", replace(AXIS, label="x axis"))
    y = setting("mc", Choice("y axis", AXIS.help, {"none": "None: draw a curve", **AXIS.options}))
    colour = setting("selected", STATISTIC)
    weight = setting("paper", Weight(**vars(WEIGHTING)))
    curves = setting(
        ("mp", "log10_pb", "log10_ps"),
        Subset("Curves against", "Each gets a chart of its own.", AXIS.options),
    )
    distributions = setting(
        ("mp", "mc", "cos_incl", "ecc", "log10_pb", "log10_ps"),
        Subset("Distributions of", "Each gets a chart of its own.", AXIS.options),
    )
    cell = setting("", Cell("Cell", "The bin whose losses are explained.", longest=200))
    compare = setting("surveys", COMPARED)
    b_method = setting("auto", B_METHOD)

    @param.depends("x", "y", "curves", "cell", watch=True)
    def _let_go_of_a_hidden_cell(self) -> None:
        """A chosen bin goes with the chart that it lies on."""
        charts = [self.axis_names(), *([name] for name in self.curves)]
        shown = [{AXES[name].field for name in names} for names in charts]
        if self.cell and set(parse_ranges(self.cell)) not in shown:
            self.cell = ""

    def survey(self) -> Survey:
        """Return the chosen survey. What the method ignores is hidden, and left at its default."""
        return self.survey_under(self.chosen_method())

    def chosen_method(self) -> Method:
        """Return the chosen method."""
        return Method.named(self.method)

    def method_b(self) -> Method:
        """Return the method that is compared with the chosen one."""
        usual = "published" if self.method == "refined" else "refined"
        return Method.named(usual if self.b_method == "auto" else self.b_method)

    def survey_under(self, method: Method) -> Survey:
        """Return the chosen survey as it would be after a switch to another method."""
        return self._survey_after({}).under(method)

    def survey_b(self) -> Survey:
        """Return the survey that is compared with the chosen one: the same, except as set."""
        values = {name: getattr(self, f"b_{name}") for name in _SURVEY_SPECS}
        changes = {name: value for name, value in values.items() if value not in (None, SAME)}
        changes.setdefault("cadence_days", self.cadence_days)
        return survey_with(self.survey(), **changes).under(self.method)

    def axis_names(self) -> tuple[str, ...]:
        """Return the one or two axes of the main chart."""
        return tuple(name for name in dict.fromkeys((self.x, self.y)) if name != "none")

    def ranges(self) -> Ranges:
        """Return the filters."""
        ends = {f: (getattr(self, f"{f}_min"), getattr(self, f"{f}_max")) for f in FIELDS}
        return check_ranges({field: pair for field, pair in ends.items() if pair != (None, None)})

    def edit_survey(self, name: str, value: Any) -> None:
        """Change one of `SURVEY_SETTINGS`, keeping the telescope and its figures in step."""
        changes = {name: value}
        if name == "telescope":
            changes |= figures_of(value)
        elif name in HARDWARE:
            changes["telescope"] = "custom"
        elif name in {"years", "cadence_days"}:
            self._survey_after(changes)  # too few or too many epochs are refused here
        self.param.update(changes)

    def restore(self, query: Mapping[str, str], names: Collection[str] = ()) -> list[str]:
        """Let a link name a telescope without its figures, or figures without a telescope."""
        telescope = _SURVEY_DEFAULTS["telescope"]
        with suppress(InputError):  # reported below, like any other bad value
            telescope = TELESCOPE.check(query.get("telescope", telescope))
        usual = {name: as_text(value) for name, value in figures_of(telescope).items()}
        altered = any(query.get(name, text) != text for name, text in usual.items())
        custom = {"telescope": "custom"} if altered else {}
        return super().restore({**usual, **query, **custom}, names)

    def to_query(self, names: Collection[str] = ()) -> dict[str, str]:
        """Leave out the figures that the telescope's name implies."""
        implied = figures_of(self.telescope)
        return {name: text for name, text in super().to_query(names).items() if name not in implied}

    def _survey_after(self, changes: Mapping[str, Any]) -> Survey:
        return survey_with(**{name: getattr(self, name) for name in _SURVEY_SPECS} | {**changes})


def _setting_of_b(name: str, spec: Spec) -> Setting:
    if isinstance(spec, Number):
        return Setting(None, replace(spec, optional=True, help=f"{spec.help} Blank: as in A."))
    assert isinstance(spec, Choice)
    options = {SAME: "As in A"} | {
        key: text for key, text in spec.options.items() if key != "custom"
    }
    return Setting("fast" if name == "telescope" else SAME, replace(spec, options=options))


def _declare_the_rest() -> None:
    declare = SelectionSettings.param.add_parameter
    for name, spec in _SURVEY_SPECS.items():
        declare(name, Setting(_SURVEY_DEFAULTS[name], spec))
        declare(f"b_{name}", _setting_of_b(name, spec))
    for field in FIELDS:
        declare(f"{field}_min", Setting(None, end_of(field, "from")))
        declare(f"{field}_max", Setting(None, end_of(field, "up to")))


_declare_the_rest()
