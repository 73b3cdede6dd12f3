import json
from pathlib import Path

import pytest

from psrdash.errors import InputError, StorageError
from psrdash.io.scenario import read_constraints, scenario_from_json, scenario_to_json
from psrdash.values.campaign import Observations
from psrdash.values.scenario import Constraint, Scenario

SCENARIO = Scenario().changed(
    name="J1 “a”",
    ecc=0.1 + 0.2,
    a1_ls=8.0,
    unknown_masses=True,
    telescope="fast",
    constraints=(Constraint("omdot", 0.0142, 3e-4), Constraint("h3", 2e-7, 5e-8)),
    observations=Observations((58000.25, 58010.5), (1.5, 2.0)),
)


def test_a_scenario_comes_back_from_its_file():
    assert scenario_from_json(scenario_to_json(SCENARIO)) == SCENARIO


def test_the_first_format_still_opens():
    fixture = Path(__file__).parents[1] / "formats" / "scenario-1.json"
    assert scenario_from_json(fixture.read_bytes()) == SCENARIO


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format_version": 3}, "Upgrade psrdash"),
        ({"values": {"mp": 99}}, "damaged"),
        ({"values": []}, "damaged"),
        ({"observations": {"mjd": 3}}, "damaged"),
        ({"constraints": None}, "damaged"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_message(change, words):
    document = json.loads(scenario_to_json(SCENARIO)) | change
    with pytest.raises(StorageError, match=words):
        scenario_from_json(json.dumps(document).encode())


def test_measured_values_may_be_typed():
    typed = read_constraints(" omdot 0.0142 ± 3e-4;H3 2D-7 5e-8; ")
    assert typed == SCENARIO.knowledge.constraints


@pytest.mark.parametrize("text", ["OMDOT 1", "DM 1 2", "M2 1 0", "M2 a 1", "M2 1 1; M2 2 1", "±"])
def test_what_is_no_measured_value_is_refused(text):
    with pytest.raises(InputError):
        read_constraints(text)
