"""The picked target: what its hours give, the way to Binary, and its measured TOA error."""

from typing import Any

from markupsafe import Markup

from psrdash.text.targets.verdict import about_target
from psrdash.ui.binary.settings import link_to
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.text import Prose, link
from psrdash.ui.targets.state import TargetsState
from psrdash.values.programme import HOURLY_TOA_ERROR


class _Box(Settings):
    hourly_sigma_toa_us = setting(None, HOURLY_TOA_ERROR)


class PickedTarget:
    """A card that follows the pick."""

    def __init__(self, state: TargetsState) -> None:
        self._state, self._box = state, _Box()
        self._words = Prose()
        self._control = Controls(self._box, ["hourly_sigma_toa_us"], on_edit=self._typed)
        self.view = layout.with_sidebar(self._control, self._words, width_rem=21, folds=False)
        state.views.append(self._words)
        state.settings.on_change(self._show, ["pulsar"])
        state.follow(self._show)

    def _show(self) -> None:
        target = self._state.picked
        self.view.visible = target is not None
        if target is None:
            return
        prospect = target.prospect
        binary = link("Open on Binary →", link_to(target.scenario, "inclination", "realistic"))
        self._words.show(
            Markup("<b>{}.</b> {} {}").format(target.name, about_target(target), binary)
        )
        error_us = prospect.hourly_sigma_toa_us
        self._box.hourly_sigma_toa_us = error_us if prospect.toa_error_measured else None
        self._control.clear_errors()
        self._control.set_hints({"hourly_sigma_toa_us": f"≈{error_us:.2g}"})
        self._state.mark_age()

    def _typed(self, name: str, error_us: Any) -> None:
        state, target = self._state, self._state.picked
        if target and state.found:
            setattr(self._box, name, error_us)
            state.settings.pulsar = target.name  # it stays picked as it moves in the ranking
            added = {} if error_us is None else {target.name: error_us}
            telescope = state.found.ranking.programme.telescope
            state.measured.change(telescope, added, target.prospect.pulsar.names)
