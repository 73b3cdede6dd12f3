"""Choosing the pulsars by hand, and moving the bounds of the prior."""

from collections.abc import Callable, Sequence
from typing import Any

from markupsafe import Markup

from psrdash.datasets.pulsars import NO_POSTERIOR, is_as_shipped
from psrdash.io.tables.masses import read_masses
from psrdash.population.model.library import HYPERPARAMETERS, MODELS
from psrdash.population.model.prior import Prior, format_bounds, parse_bounds
from psrdash.population.prepare import orbit_outside
from psrdash.pulsars.record import SYSTEM_TYPE, Pulsar
from psrdash.pulsars.reported import ReportedMass
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import Upload
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.table import Cell, TableView
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, address, heading, link, markdown
from psrdash.ui.population.settings import PARAMETER
from psrdash.ui.population.state import MASSES_SECTION, State, name_in_link
from psrdash.ui.workspace import added_pulsars
from psrdash.values import binary
from psrdash.values.specs import Number

_PULSAR_COLUMNS = (
    *("Pulsar", "Companion", "Reported mass (M☉)"),
    *(binary.ORBITAL_PERIOD.title, binary.SPIN_PERIOD.title, "Eccentricity", "Remark"),
)
_MASS_COLUMNS = ("Name", "Mass (M☉)", "Technique", "Corrected for radio selection")
_PLAIN_MASSES = (
    "The mass-only model also takes rows of name, mass and mass_err, with a technique if it is not "
    "radio timing."
)


def inputs_tab(state: State) -> Any:
    """Return the table of pulsars over that of the priors. Both are for the next fit."""
    pulsars = Markup("Untick those that the next fit should leave out, or {}.").format(
        link("add your own", address("pulsars", tab="add"))
    )
    priors = markdown(
        "Each {prior} is uniform between its bounds, and a later peak lies above the earlier one. "
        "The usual bounds are the paper's, where it has the parameter.",
        prior=explained("prior"),
    )
    return layout.stack(
        heading("Pulsars", pulsars, level=2),
        _pulsar_table(state),
        heading("Plain masses", _PLAIN_MASSES, level=2),
        _plain_masses(state),
        heading("Priors", level=2),
        Prose(priors, "muted"),
        PriorEditor(state).view,
    )


def _pulsar_table(state: State) -> TableView:
    settings, listed = state.settings, set[str]()

    def choose(ticked: list[str]) -> None:
        unlisted = [name for name in settings.without if name not in listed]
        settings.without = (*unlisted, *sorted(listed - set(ticked)))

    def tick() -> None:
        table.set_checked(listed - set(settings.without))

    def prepare() -> Callable[[], dict[str, list[Cell]]]:
        candidates, joint = state.candidates(), MODELS[settings.model].has_orbits
        return lambda: {name_in_link(p): _pulsar_row(p, joint) for p in _own_first(candidates())}

    def show(rows: dict[str, list[Cell]]) -> None:
        listed.clear()
        listed.update(rows)
        table.show(_PULSAR_COLUMNS, rows)
        tick()

    table = TableView("Pulsars to fit", max_height_rem=22, on_check=choose)
    live = Live(state.visitor, prepare, show, slow=True).follow(settings, ["types", "own", "model"])
    state.visitor.workspace.follow(added_pulsars.SECTION, live.refresh)
    settings.on_change(tick, ["without"])
    return table


def _plain_masses(state: State) -> Any:
    visitor, remarks = state.visitor, Prose(tone="muted")
    table = TableView("Plain masses", max_height_rem=16)

    def use(name: str, content: bytes, reading: tuple[object, tuple[str, ...]]) -> None:
        with visitor.undoable(f"The next mass-only fit takes the masses of {name}."):
            visitor.workspace.put(MASSES_SECTION, name, content, alone=True)
            state.settings.param.update(model="mass-only", own=True)
        remarks.show(" ".join(reading[1]))

    def forget() -> None:
        with visitor.undoable("Removed the plain masses."):
            visitor.workspace.remove(MASSES_SECTION)
        remarks.show("")

    def show(masses: Sequence[ReportedMass]) -> None:
        table.show(_MASS_COLUMNS, list(map(_mass_row, masses)))
        remove.set_visible(bool(masses))

    remove = Button("Remove these masses", forget)
    live = Live(visitor, state.masses, show, slow=True)
    visitor.workspace.follow(MASSES_SECTION, live.refresh)
    live.refresh()
    upload = Upload(visitor, "Table of masses.", read_masses, use, paste=True)
    return layout.stack(upload, remarks, table, layout.row(remove), gap_rem=0.5)


def _mass_row(each: ReportedMass) -> list[Cell]:
    corrected = "yes" if each.is_radio else Markup("<b>no</b>")
    return [each.name, (str(each.mass), each.mass.value), each.technique or "radio", corrected]


def _own_first(pulsars: Sequence[Pulsar]) -> list[Pulsar]:
    return sorted(pulsars, key=is_as_shipped)


def _pulsar_row(pulsar: Pulsar, joint: bool) -> list[Cell]:
    own, reported = not is_as_shipped(pulsar), pulsar.mp_reported
    unweighed = pulsar.constraints < 2 if own else pulsar.name in NO_POSTERIOR
    outside = orbit_outside(pulsar)
    remarks = {
        "yours": own,
        f"outside the model: {outside}": joint and outside,
        "no posterior: left out": joint and unweighed,
        "enters with its weighed mass": not (joint or reported or unweighed),
        "no mass: left out": not (joint or reported) and unweighed,
        "rests on inferred values": joint and pulsar.inferred,
    }
    return [
        pulsar.name,
        SYSTEM_TYPE.options[pulsar.system_type],
        (str(reported or ""), reported.value if reported else None),
        *((f"{value:.3g}", value) for value in (pulsar.pb_days, pulsar.ps_s, pulsar.ecc)),
        "; ".join(words for words, applies in remarks.items() if applies),
    ]


class _Bounds(Settings):
    """The bounds that are being edited. The page's own setting holds them all."""

    bounded = setting("mpop", PARAMETER)
    lower = setting(0.0, Number("Lower bound", "", "The prior is zero below it.", (-1e3, 1e3)))
    upper = setting(1.0, Number("Upper bound", "", "The prior is zero above it.", (-1e3, 1e3)))


class PriorEditor:
    """Boxes for one hyperparameter's bounds, over a table of them all."""

    def __init__(self, state: State) -> None:
        self._settings, self._edited = state.settings, _Bounds()
        self._boxes = Controls(self._edited, [*_Bounds.declared()], across=True, on_edit=self._edit)
        self._table = TableView("Priors", sortable=False, max_height_rem=60, on_pick=self._pick)
        self._reset = Button("Restore the usual bounds", self._restore)
        self.view = layout.stack(layout.card(self._boxes), self._table, layout.row(self._reset))
        state.settings.on_change(self._show, ["bounds", "model", "components"])
        self._show()

    def _pick(self, name: str) -> None:
        self._edited.bounded = name
        self._show()

    def _restore(self) -> None:
        self._settings.bounds = ""

    def _edit(self, name: str, value: Any) -> None:
        if name == "bounded":
            self._pick(value)
            return
        ends = {"lower": self._edited.lower, "upper": self._edited.upper, name: value}
        bounds = parse_bounds(self._settings.bounds)
        bounds[self._edited.bounded] = ends["lower"], ends["upper"]
        # Building the prior refuses bounds that contradict each other.
        Prior(self._settings.model, int(self._settings.components), bounds)
        self._settings.bounds = format_bounds(bounds)

    def _show(self) -> None:
        chosen = parse_bounds(self._settings.bounds)
        prior = Prior(self._settings.model, int(self._settings.components))
        bounds = {name: chosen.get(name, each.bounds) for name, each in prior.parameters.items()}
        name = prior.name_or_usual(self._edited.bounded)
        self._edited.param.update(bounded=name, lower=bounds[name][0], upper=bounds[name][1])
        self._boxes.set_options("bounded", {each: PARAMETER.options[each] for each in bounds})
        rows = {each: _prior_row(each, ends, each in chosen) for each, ends in bounds.items()}
        self._table.show(("Meaning", "Name", "Lower", "Upper", "May lie within", "Bounds"), rows)
        self._table.set_picked(name)
        self._reset.set_enabled(bool(chosen))


def _prior_row(name: str, bounds: tuple[float, float], changed: bool) -> list[Cell]:
    parameter = HYPERPARAMETERS[name]
    return [
        parameter.title,
        Markup("<code>{}</code>").format(name),
        *((f"{bound:g}", bound) for bound in bounds),
        "{:g} to {:g}".format(*parameter.limits),
        Markup("<b>yours</b>") if changed else "usual",
    ]
