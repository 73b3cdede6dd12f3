"""A pulsar's values as text boxes, which keep every digit that timing gives."""

from typing import Any

from psrdash.io.estimates import estimate_text
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.record import Pulsar
from psrdash.ui.kit.settings import Settings, as_text, setting
from psrdash.values.specs import Text, specs

NUMBERS = ("ps_s", "pb_days", "a1_ls", "ecc")


def _box(name: str) -> Any:
    spec = PARAMETERS.get(name) or specs(Pulsar)[name]
    return setting("", Text(spec.title, spec.help))


class PulsarBoxes(Settings):
    """Base of the forms: a box for each of the `NUMBERS` and for each PK parameter."""

    ps_s, pb_days, a1_ls, ecc = map(_box, NUMBERS)
    omdot, gamma, pbdot, m2, sini, h3, stig = map(_box, PARAMETERS)

    def fill(self, pulsar: Pulsar, **others: Any) -> None:
        """Write a pulsar into the boxes."""
        texts = {name: as_text(getattr(pulsar, name)) for name in NUMBERS}
        texts |= dict.fromkeys(PARAMETERS, "")
        texts |= {each.parameter: estimate_text(each.estimate) for each in pulsar.measurements}
        self.param.update(texts | others)
