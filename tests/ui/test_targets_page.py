"""The Targets page's state, without a browser."""

import html
import json
import re
from urllib.parse import parse_qsl

import pytest

from psrdash.analysis.targets import candidates
from psrdash.analysis.targets.prospects import forecast_all
from psrdash.errors import InputError
from psrdash.forecast.check import check
from psrdash.ui.binary.settings import BinarySettings
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.targets import state as module
from psrdash.ui.targets.picked import PickedTarget
from psrdash.ui.targets.state import TargetsState
from tests.targets.binaries import CIRCULAR, DOUBLE, PRECESSING, target_of
from tests.ui.visitors import PromptVisitor


@pytest.fixture
def forecast(monkeypatch):
    """The names of the pulsars that are forecast, in order. None is shipped."""
    names = []

    def counting(members, programme):
        names.extend(each.pulsar.name for each in members)
        return forecast_all(members, programme)

    monkeypatch.setattr(candidates, "known_pulsars", lambda atnf: {})
    monkeypatch.setattr(module, "forecast_all", counting)
    return names


@pytest.fixture
def state(forecast):
    state = TargetsState(PromptVisitor())
    state.sample.add([CIRCULAR, DOUBLE, PRECESSING])
    forecast.clear()
    return state


def test_only_what_changed_is_forecast_again(state, forecast):
    state.settings.param.update(hours=40, place="field", above_mp=1.6)
    assert (state.current().used_hours, len(state.current().targets), forecast) == (40, 2, [])
    state.measured.change("meerkat", {"Double": 1.0})
    assert forecast == ["Double"]
    state.settings.telescope = "gbt"
    assert not target_of(state.current(), "Double").prospect.toa_error_measured
    state.settings.telescope = "meerkat"
    assert target_of(state.current(), "Double").prospect.toa_error_measured
    assert len(forecast) == 4


@pytest.mark.parametrize(("name", "error_us"), [("Circular", 0.3), ("Precessing", None)])
def test_the_link_to_binary_gives_the_same_chance(state, name, error_us):
    card = PickedTarget(state)
    state.settings.param.update(pulsar=name, years=4, hours=200)
    card._control.view.on_message({"name": "hourly_sigma_toa_us", "value": error_us})
    (link,) = re.findall(r'href="\?(.*?)"', json.loads(card._words.view.content)["html"])
    settings, query = BinarySettings(), dict(parse_qsl(html.unescape(link), keep_blank_values=True))
    assert settings.restore(query) == []
    opened = check(settings.scenario(), method=settings.method)
    assert state.picked.prospect.toa_error_measured == bool(error_us)
    assert (opened.method, opened.years) == ("realistic", 4)
    assert opened.hours == pytest.approx(state.picked.hours)
    assert opened.outcome.chance_measurable == pytest.approx(state.picked.chance, abs=0.002)


def test_a_long_list_waits_for_its_job_and_a_cancelled_one_can_be_started_again(state, monkeypatch):
    jobs = []
    monkeypatch.setattr(module, "_MOST_IN_A_THREAD", 1)
    monkeypatch.setattr(JobBar, "start", lambda _, *work, **ends: jobs.append((work, ends)))
    state.settings.years = 2
    with pytest.raises(InputError, match="not up to date"):
        state.current()
    jobs[0][1]["on_end"]()
    assert state.again.view.visible
    state.again.view.on_message(None)
    (work, *arguments), ends = jobs[1]
    ends["on_result"](work(*arguments))
    assert state.current().ranking.programme.years == 2
    assert not state.again.view.visible
