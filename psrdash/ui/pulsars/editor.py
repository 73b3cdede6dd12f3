"""The controls that choose a pulsar, switch its PK values off and edit them."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from psrdash.errors import InputError
from psrdash.io.estimates import estimate_text, read_measurement
from psrdash.masses.measurement import PROVENANCE
from psrdash.masses.parameters import PARAMETER, PARAMETERS
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import PROJECTED_AXIS, Pulsar
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.settings import setting
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import EDITS, ORBIT, PulsarBoxes, PulsarsSettings
from psrdash.values.specs import Subset, specs

_PK = list(PARAMETERS)


class _Shown(PulsarBoxes):
    """The values in force, of which the URL holds only those that were changed."""

    used = setting((), Subset("PK values in use", "Untick one to leave it out.", PARAMETER.options))


class Editor(Part):
    """Shows the chosen pulsar's values, and turns a change to one into a setting."""

    def __init__(self, settings: PulsarsSettings, sample: VisitorSample) -> None:
        self._settings, self._sample, self._shown = settings, sample, _Shown()
        self._choice = Controls(settings, ["pulsar", "prior", "zoom"], on_edit=self._choose)
        self._values = Controls(self._shown, ["used", *_PK], on_edit=self._edit)
        folded = {"Add a PK value": _PK, "Orbit": ORBIT}
        self._more = Controls(self._shown, folded, opened=0, on_edit=self._edit)
        self._more.set_hints(dict.fromkeys(_PK, "value ± error"))
        self._undo = Button("Undo edits", self._drop_edits)
        tip = "Put this version into your sample, which population fits then use."
        self._keep = Button("Keep as mine", self._keep_edited, tip=tip)
        buttons = layout.row(self._undo, self._keep)
        super().__init__(layout.card(self._choice, self._values, self._more, buttons))
        settings.on_change(self._refresh, ["pulsar", *EDITS])
        settings.on_change(self._clear_errors, ["pulsar"])
        settings.on_restore.append(self._clear_errors)
        sample.follow(self._clear_errors)
        sample.follow(self._refresh)
        self._refresh()

    def _original(self) -> Pulsar:
        return self._sample.named().pulsar

    def _refresh(self) -> None:
        settings = self._settings
        options = {name: name for name in self._sample.pulsars}
        has_edits = bool(settings.to_query(EDITS))
        self._undo.set_enabled(has_edits)
        pulsar = None
        with suppress(InputError):  # the tab says why
            pulsar = settings.edited(self._original())
        if pulsar:
            self._show(pulsar)
            options.pop(pulsar.name, None)
        # A link may spell the name in its own way.
        options[settings.pulsar] = pulsar.name if pulsar else settings.pulsar
        self._choice.set_options("pulsar", dict(sorted(options.items(), key=_by_position)))
        self._keep.set_enabled(
            bool(pulsar and (has_edits or pulsar.name not in self._sample.pulsars))
        )
        for controls in (self._values, self._more):
            controls.set_visible(pulsar is not None)

    def _show(self, pulsar: Pulsar) -> None:
        present = [each.parameter for each in pulsar.measurements]
        self._shown.fill(pulsar, used=[name for name in present if name not in self._settings.off])
        self._values.set_options("used", {name: PARAMETERS[name].symbol for name in present})
        self._values.hide({*_PK, *([] if present else ["used"])} - set(present))
        self._values.disable(self._settings.off)
        self._more.hide(present)
        self._more.set_label(
            "a1_ls", f"{PROJECTED_AXIS.title}, {PROVENANCE.options[pulsar.a1_provenance]}"
        )
        for each in pulsar.measurements:
            label = PARAMETERS[each.parameter].title
            self._values.set_label(
                each.parameter, f"{label}, {PROVENANCE.options[each.provenance]}"
            )

    def _clear_errors(self) -> None:
        for controls in (self._values, self._more):
            controls.clear_errors()

    def _drop_edits(self) -> None:
        self._settings.choose(self._settings.pulsar)
        self._clear_errors()

    def _choose(self, name: str, value: Any) -> None:
        if name == "pulsar":
            self._settings.choose(value)
        else:
            setattr(self._settings, name, value)

    def _edit(self, name: str, typed: Any) -> None:
        """Keep a typed value as an edit, unless it is empty or is the pulsar's own."""
        original = self._original()
        current = self._settings.edited(original)
        if name == "used":
            self._settings.off = [
                m.parameter for m in current.measurements if m.parameter not in typed
            ]
        elif name in ORBIT:
            number = specs(Pulsar)[name].check(typed.strip() or getattr(original, name))
            replace(current, **{name: number})  # refuses an orbit that no companion can make
            setattr(self._settings, name, None if number == getattr(original, name) else number)
        else:
            setattr(self._settings, name, _edit_text(name, typed, current, original))
        self._refresh()

    def _keep_edited(self) -> None:
        original = self._original()
        changed = self._settings.edited(original).without(self._settings.off)
        self._sample.keep_edited(original, changed)


def _edit_text(parameter: str, typed: str, current: Pulsar, original: Pulsar) -> str:
    if not typed.strip():
        return ""
    now, first = (getattr(p.measurement(parameter), "estimate", None) for p in (current, original))
    estimate = read_measurement(parameter, typed, errors_of=now).estimate
    return "" if estimate == first else estimate_text(estimate)


def _by_position(option: tuple[str, str]) -> str:
    """Sort by right ascension, as catalogs do, whether a name begins with B or J."""
    return name_key(option[1])
