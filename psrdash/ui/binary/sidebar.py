"""Where a scenario comes from, and a control for each of its values."""

from typing import Any

from psrdash.ui.atnf import AtnfLine, PulsarSearch
from psrdash.ui.binary.settings import HINTS
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import Upload
from psrdash.ui.kit.settings import Settings, setting
from psrdash.values.limits import MAX_PAR_BYTES
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario
from psrdash.values.specs import Choice

_SECTIONS = {
    "The binary": (
        *("mp", "mc", "incl_deg", "derived"),
        *("ecc", "pb_days", "ps_s", "a1_ls", "unknown_masses"),
    ),
    "Timing": (
        *("flux_ujy", "width_ms", "sigma_toa_us", "years", "planned_years"),
        *("epochs", "epoch_s", "mass_precision"),
    ),
    "Search": ("search", "t_int_s", "harmonic", "snr_threshold"),
    "Pulse and receiver": (
        *("duty", "search_gain_k_jy", "timing_gain_k_jy", "bandwidth_mhz", "t_sys_k"),
        "polarisations",
    ),
    "Name, position and orbital phase": (
        *("pulsar", "ra_deg", "dec_deg", "omega_deg", "phase", "t0_mjd", "omdot_deg_yr"),
    ),
}
_OWN = "own"


class _Start(Settings):
    """Follows from the scenario, so it has no place in the URL."""

    preset = setting(
        _OWN,
        Choice(
            "Start from a famous binary",
            "Replaces the pulsar, and keeps the telescope and the planned campaign.",
            {_OWN: "Your own binary", **{key: preset.title for key, preset in PRESETS.items()}},
        ),
    )


def preset_of(scenario: Scenario) -> str | None:
    """Return the key of the preset whose binary a scenario holds."""
    shown = (scenario.binary, scenario.source)
    return next(
        (key for key, p in PRESETS.items() if (p.scenario.binary, p.scenario.source) == shown), None
    )


def sidebar(state: BinaryState) -> Any:
    """Return the search, the presets, the place for a par file, and the controls."""
    controls = state.controls(_SECTIONS, opened=2)

    def arrange() -> None:
        settings, uploaded = state.settings, state.uses_uploaded_epochs
        idle = {
            "derived": settings.a1_ls is None or settings.unknown_masses,
            "years": uploaded,
            "epochs": uploaded,
            "planned_years": not uploaded,
            "phase": settings.t0_mjd is not None,
            "omdot_deg_yr": settings.t0_mjd is None,
        }
        controls.hide([name for name, hidden in idle.items() if hidden])

    controls.set_hints({"a1_ls": "derived", **HINTS})
    controls.set_label("a1_ls", "Projected axis A1 (lt-s)")
    state.on_change(arrange)
    search = PulsarSearch(state.visitor, state.open_known, with_source=False)
    sources = search, _presets(state), _par_upload(state), _kept_par(state)
    return layout.card(
        *sources, state.controls(["telescope", "method"]), controls, AtnfLine(state.visitor)
    )


def _presets(state: BinaryState) -> Controls:
    start = _Start()

    def choose(_: str, key: str) -> None:
        if key in PRESETS:
            state.open_preset(PRESETS[key])

    state.on_change(lambda: start.param.update(preset=preset_of(state.scenario()) or _OWN))
    return Controls(start, ["preset"], on_edit=choose)


def _kept_par(state: BinaryState) -> Button:
    """Return the button that opens the workspace's par file, while another binary is shown."""
    par = state.par

    def open_again() -> None:
        if content := par.content:
            state.open_par(par.name, content, state.read_par(content, par.name))

    def show() -> None:
        button.set_label(f"Back to {par.name}")
        button.set_visible(par.reading is not None and state.par_reading is None)

    button = Button("Back to the par file", open_again)
    state.on_change(show)
    return button


def _par_upload(state: BinaryState) -> Upload:
    return Upload(
        state.visitor,
        "Par file.",
        state.read_par,
        state.open_par,
        max_bytes=MAX_PAR_BYTES,
        paste=True,
    )
