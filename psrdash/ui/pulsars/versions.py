"""The question that is asked when a pulsar comes in a second version."""

from markupsafe import Markup

from psrdash.analysis.own_pulsars import has_mass
from psrdash.io.estimates import estimate_text
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars.identity import Register
from psrdash.pulsars.record import SYSTEM_TYPE, Pulsar
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import NUMBERS
from psrdash.values.specs import listed, specs


class Versions(Part):
    """Sets each waiting version beside the one in use. It is hidden while none waits."""

    def __init__(self, sample: VisitorSample) -> None:
        self._sample, self._question = sample, Prose(tone="warning")
        self._table = TableView("Where the versions differ", sortable=False, max_height_rem=12)
        self._both = Button("Keep both", sample.keep_both, tip="They are different pulsars.")
        answers = layout.row(
            Button("Keep the one in use", sample.discard_waiting, primary=True),
            Button("Use the new one", sample.use_waiting),
            self._both,
        )
        super().__init__(layout.card(self._question, self._table, answers))
        sample.follow(self._ask)
        self._ask()

    def _ask(self) -> None:
        waiting = self._sample.waiting
        self.set_visible(bool(waiting))
        if not waiting:
            return
        in_use = Register(self._sample.pulsars.values())
        pairs = [(in_use.match(new), new) for new in waiting]
        words = Markup("<b>Which version of {} should count?</b> Until you say, the old one does.")
        question = words.format(listed([new.name for new in waiting], 3))
        if lost := [old.name for old, new in pairs if old and has_mass(old) and not has_mass(new)]:
            question += f" The new one gives no mass, so fits would lose {listed(lost, 3)}."
        self._question.show(question)
        rows = [[new.name, *differences(old, new)] for old, new in pairs]
        self._table.show(["Pulsar", "In use", "New"], rows)
        self._both.set_visible(not any(map(in_use.by_periods, waiting)))


def differences(old: Pulsar | None, new: Pulsar) -> tuple[str, str]:
    """Return what only the old version says, and what only the new one does."""
    before, after = _values(old) if old else [], _values(new)
    only_old, only_new = (
        [v for v in before if v not in after],
        [v for v in after if v not in before],
    )
    if not (only_old or only_new):
        return "The same values", "The same values, with other notes or details"
    return "; ".join(only_old) or "–", "; ".join(only_new) or "–"


def _values(pulsar: Pulsar) -> list[str]:
    values = [f"{PARAMETERS[m.parameter].symbol} = {m.words}" for m in pulsar.measurements]
    for name in NUMBERS:
        spec = specs(Pulsar)[name]
        values.append(f"{spec.label.lower()} {getattr(pulsar, name):.10g} {spec.unit}".rstrip())
    if pulsar.mp_reported:
        values.append(f"reported mass {estimate_text(pulsar.mp_reported)} M☉")
    return [*values, f"companion: {SYSTEM_TYPE.options[pulsar.system_type].lower()}"]
