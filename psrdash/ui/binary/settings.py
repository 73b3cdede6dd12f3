"""The Binary page's state: every field of a scenario under its own name, and the open tab."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from psrdash.errors import InputError
from psrdash.io.scenario import MeasuredValues, constraints_text, read_constraints
from psrdash.ui.kit.settings import Settings, as_text, setting, with_fields
from psrdash.ui.kit.text import address
from psrdash.values.binary import Binary
from psrdash.values.budget import TimeBudget
from psrdash.values.campaign import DEADLINE, START, TARGET, Campaign, Observations
from psrdash.values.dates import today_mjd
from psrdash.values.fields import described_values
from psrdash.values.method import METHOD, Method
from psrdash.values.motion import Motion
from psrdash.values.noise import Noise, ParNoise
from psrdash.values.scenario import NAME, Knowledge, Scenario, Source
from psrdash.values.specs import Choice, Text, quoted, specs
from psrdash.values.survey import Survey
from psrdash.values.telescopes import TELESCOPE, figures_of

TAB = Choice(
    "Question",
    "Which part of the answer is shown.",
    {
        "when": "When?",
        "inclination": "Inclination",
        "effects": "PK effects",
        "noise": "Noise",
        "campaign": "Campaign",
        "schedule": "Schedule",
        "finding": "Search",
        "compare": "Compare",
        "export": "Export",
        "table": "Many binaries",
    },
)
MEASURED = MeasuredValues(
    "Measured relativistic effects",
    "Fitted values that narrow the masses down, each with its error and in a par file's units, "
    "as in “OMDOT 0.0142 0.0003; H3 2e-7 5e-8”.",
    longest=600,
)
EPOCHS_FILE = Text("File of epochs", "The upload whose epochs make the campaign.", longest=120)
PAR_FILE = Text("Par file", "The upload whose noise model the realistic method uses.", longest=120)
# The defaults are Arecibo's figures, but a preset must not be refused for where it is on the sky.
_TELESCOPE = replace(TELESCOPE, options={**TELESCOPE.options, "custom": "Custom"})
LEADING = "auto"
_METHOD = replace(
    METHOD,
    help=f"{METHOD.help} Automatic takes the one that suits this binary.",
    options={LEADING: "Automatic", **METHOD.options},
)
_SOURCE, _BUDGET = specs(Source), specs(TimeBudget)
# What stands in for a box that is left blank.
HINTS = {
    **dict.fromkeys(("sigma_toa_us", "planned_toa_us", "frequency_mhz"), "derived"),
    **{"width_ms": "typical", "start_mjd": "today", "uploaded_years": "all"},
    **{"planned_years": "none", "planned_per_year": "as lately"},
}
OBSERVING = specs(Survey) | specs(Campaign)


def values_text(values: Mapping[str, Any]) -> str:
    """Return values of a survey or a campaign as the text of one setting."""
    return urlencode({name: as_text(value) for name, value in values.items()})


def read_values(text: str) -> dict[str, Any]:
    """Return the values that `values_text` wrote."""
    pairs = dict(parse_qsl(text, keep_blank_values=True))
    if unknown := pairs.keys() - OBSERVING.keys():
        raise InputError(f"{quoted(min(unknown))} is no value of a survey or a campaign.")
    return {name: OBSERVING[name].check(value) for name, value in pairs.items()}


class _Values(Text):
    def check(self, value: Any) -> str:
        return values_text(read_values(super().check(value)))


SET_ASIDE = _Values(
    "Values set aside",
    "The survey's and the campaign's values that come back when another pulsar is opened, as in "
    "“years=5&epochs=250”.",
    longest=1000,
)


@with_fields(Binary, Survey, Campaign, Knowledge, Noise, Motion)
class BinarySettings(Settings):
    """The defaults are those of `Scenario()`, but timing starts today, as on the command line."""

    tab = setting("when", TAB)
    method = setting(LEADING, _METHOD)
    start_mjd = setting(None, replace(START, optional=True))
    telescope = setting("custom", _TELESCOPE)
    target = setting(None, TARGET)
    deadline_mjd = setting(None, DEADLINE)
    # A link cannot hold the epochs. It holds their name, so that the page can say what it lacks.
    epochs_file = setting("", EPOCHS_FILE)
    par_file = setting("", PAR_FILE)
    # In the URL, so that a reload, Back and Undo all know which values are this pulsar's alone.
    set_aside = setting("", SET_ASIDE)
    measured = setting("", MEASURED)
    pulsar = setting("", NAME)  # param keeps “name” for itself
    ra_deg = setting(None, _SOURCE["ra_deg"])
    dec_deg = setting(None, _SOURCE["dec_deg"])
    t0_mjd = setting(None, _SOURCE["t0_mjd"])
    omdot_deg_yr = setting(0.0, _SOURCE["omdot_deg_yr"])
    t0_err_days = setting(None, _SOURCE["t0_err_days"])
    pb_err_days = setting(None, _SOURCE["pb_err_days"])
    hours = setting(TimeBudget.hours, _BUDGET["hours"])
    schedule_start = setting(None, _BUDGET["start_mjd"])
    schedule_years = setting(None, _BUDGET["years"])
    session_hours = setting(None, _BUDGET["session_hours"])

    def restore(self, query: Mapping[str, str], names: Collection[str] = ()) -> list[str]:
        """Restore a link, in which a telescope stands for any of its figures not given."""
        figures = figures_of(query.get("telescope", ""))
        return super().restore({n: as_text(v) for n, v in figures.items()} | dict(query), names)

    def to_query(self, names: Collection[str] = ()) -> dict[str, str]:
        """Return the settings that `restore` cannot do without."""
        query = super().to_query(names)
        for name, usual in figures_of(self.telescope).items():
            query[name] = as_text(getattr(self, name))
            if getattr(self, name) == usual:
                del query[name]
        return query

    def scenario(
        self, observations: Observations | None = None, par_noise: ParNoise | None = None
    ) -> Scenario:
        """Return the scenario that these settings describe, with what only files can hold."""
        return Scenario(
            self.build(Binary),
            self.build(Survey),
            self.build(
                Campaign, start_mjd=self.start_mjd or today_mjd(), observations=observations
            ),
            self.build(Source, name=self.pulsar),
            self.build(Knowledge, constraints=read_constraints(self.measured)),
            self.build(Noise, par_noise=par_noise),
            self.build(Motion, orientation=par_noise and par_noise.motion.orientation),
        )


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """Return the value of each setting that describes a scenario."""
    values = described_values(scenario)
    measured = constraints_text(scenario.knowledge.constraints)
    return {"pulsar": values.pop("name"), "measured": measured, **values}


def link_to(scenario: Scenario, tab: str = "when", method: Method | str = LEADING) -> str:
    """Return the relative URL that opens a scenario, and its verdict under a method."""
    settings = BinarySettings(**settings_of(scenario), tab=tab, method=str(method))
    if scenario.noise.par_noise:  # which no link can hold, and the page then says so
        settings.par_file = "a par file"
    return address("binary", **settings.to_query())
