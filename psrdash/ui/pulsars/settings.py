"""What the Pulsars page's URL holds, and the text boxes that its forms share."""

from dataclasses import replace
from typing import Any

from psrdash.io.estimates import TypedMeasurement, estimate_text, read_measurement
from psrdash.masses.parameters import PARAMETER, PARAMETERS
from psrdash.masses.posterior import PRIOR
from psrdash.pulsars.record import NAME, Pulsar
from psrdash.ui.kit.settings import Settings, as_text, setting
from psrdash.values.specs import Choice, Number, Subset, Switch, Text, specs

TABS = {"sample": "All pulsars", "pulsar": "One pulsar", "add": "Add your own"}
_COLUMNS = {"masses": "Masses", "compared": "Sources", "companion": "Companion", "orbit": "Orbit"}
ORBIT = ("pb_days", "a1_ls", "ecc")
EDITS = ("off", *PARAMETER.options, *ORBIT)
_ORBIT_EDIT = {name: replace(specs(Pulsar)[name], optional=True) for name in ORBIT}
_ZOOM = Number(
    "Zoom of the close-up",
    "",
    "How many times to magnify it. You can also drag over any chart, and double-click to go back.",
    limits=(0.01, 1e6),
    slider=(0.1, 1e3),
    log=True,
)


class PulsarsSettings(Settings):
    """The chosen pulsar and the changes made to it. An empty edit leaves its value as it is."""

    tab = setting("sample", Choice("View", "What to look at.", TABS))
    pulsar = setting("B1534+12", replace(NAME, label="Pulsar", help="The pulsar to look at."))
    prior = setting("pk", PRIOR)
    reported = setting(
        False, Switch("Discovery papers' masses", "Draw each mass as it was first reported.")
    )
    columns = setting("masses", Choice("Columns", "What the table shows.", _COLUMNS))
    zoom = setting(1.0, _ZOOM)
    off = setting((), Subset("Switched off", "PK values that are left out.", PARAMETER.options))

    omdot = setting("", TypedMeasurement.of("omdot"))
    gamma = setting("", TypedMeasurement.of("gamma"))
    pbdot = setting("", TypedMeasurement.of("pbdot"))
    m2 = setting("", TypedMeasurement.of("m2"))
    sini = setting("", TypedMeasurement.of("sini"))
    h3 = setting("", TypedMeasurement.of("h3"))
    stig = setting("", TypedMeasurement.of("stig"))
    h4 = setting("", TypedMeasurement.of("h4"))
    mtot = setting("", TypedMeasurement.of("mtot"))
    pb_days = setting(None, _ORBIT_EDIT["pb_days"])
    a1_ls = setting(None, _ORBIT_EDIT["a1_ls"])
    ecc = setting(None, _ORBIT_EDIT["ecc"])

    def edited(self, pulsar: Pulsar) -> Pulsar:
        """Return a pulsar with the edits made, and with no value switched off yet."""
        orbit = {name: value for name in ORBIT if (value := getattr(self, name)) is not None}
        if "a1_ls" in orbit:
            orbit["a1_provenance"] = "user"
        sources = {name: text for name, text in pulsar.sources.items() if name not in orbit}
        pulsar = replace(pulsar, sources=sources, **orbit)
        for name in PARAMETER.options:
            if text := getattr(self, name):
                pulsar = pulsar.with_measurement(read_measurement(name, text))
        return pulsar

    def choose(self, name: str, **others: object) -> None:
        """Turn to a pulsar as it stands. The edits belonged to the one before."""
        undone = {edit: self.declared()[edit].default for edit in (*EDITS, "zoom")}
        self.param.update(undone | {"pulsar": name} | others)


NUMBERS = ("ps_s", "pb_days", "a1_ls", "ecc")


def _box(name: str) -> Any:
    spec = PARAMETERS.get(name) or specs(Pulsar)[name]
    return setting("", Text(spec.title, spec.help))


class PulsarBoxes(Settings):
    """Base of the forms: a box for each of the `NUMBERS` and for each PK parameter."""

    ps_s, pb_days, a1_ls, ecc = map(_box, NUMBERS)
    omdot, gamma, pbdot, m2, sini, h3, stig, h4, mtot = map(_box, PARAMETERS)

    def fill(self, pulsar: Pulsar, **others: Any) -> None:
        """Write a pulsar into the boxes."""
        texts = {name: as_text(getattr(pulsar, name)) for name in NUMBERS}
        texts |= dict.fromkeys(PARAMETERS, "")
        texts |= {each.parameter: estimate_text(each.estimate) for each in pulsar.measurements}
        self.param.update(texts | others)
