"""`check` and `masses` give every real binary the same masses."""

import csv
import math

import pytest

from psrdash import Scenario, load_atnf, read_pulsars, scenario_from_par, weigh
from psrdash.analysis.par.scenario import scenario_of
from psrdash.datasets.known import known_pulsars
from psrdash.forecast.system import resolve
from psrdash.values.binary import COMPANION_MASS

pytestmark = pytest.mark.slow


def disagreement(pulsar, scenario):
    """Say how the binary of a forecast departs from what `masses` finds, if it does."""
    weighing, binary = weigh(pulsar), resolve(scenario)
    sin_i = math.sin(math.radians(binary.incl_deg))
    mass_function = (binary.mc * sin_i) ** 3 / (binary.mp + binary.mc) ** 2
    if mass_function != pytest.approx(pulsar.mass_function, rel=1e-6):
        return "mass function"
    if weighing.measured:
        for name in ("mp", "mc"):
            median = weighing.posterior.estimate(name)
            if abs(getattr(binary, name) - median.value) > 0.5 * median.error:
                return f"{name} {getattr(binary, name)} against {median}"
        return "masses unknown" if scenario.knowledge.unknown_masses else ""
    if not (scenario.knowledge.unknown_masses or pulsar.stated):
        return "masses known"
    if binary.mc == COMPANION_MASS.limits[0]:  # a planet below our range, as the forecast says
        return ""
    for each in weighing.used.constraining:
        predicted = pulsar.predict(each.parameter, binary.mp, binary.mc, sin_i)
        # The one binary that stands for a line of them is placed on it to a part in 1,000.
        if abs(pull := each.pull(predicted)) > 3.5 and abs(predicted / each.value - 1) > 1e-3:
            return f"{each.parameter} is off by {pull:.1f}σ"
    return ""


@pytest.mark.parametrize("version", ["1.50", "2.7.0"])
def test_on_every_binary_of_the_atnf_catalogue(shared, version):
    catalogue = load_atnf(shared / "atnf" / f"psrcat_{version}.db")
    named = [each.pulsar for each in known_pulsars(catalogue).values()]
    pulsars = dict.fromkeys([*catalogue.pulsars.values(), *named])
    found = [(p.name, disagreement(p, scenario_of(p, Scenario()).scenario)) for p in pulsars]
    assert len(found) > 200
    assert [each for each in found if each[1]] == []


def test_on_every_real_par_file(shared):
    rows = csv.DictReader((shared / "par" / "expected.csv").read_text().splitlines())
    paths = [shared / "par" / row["file"] for row in rows if row["outcome"] == "binary"]
    found = [
        (path.name, disagreement(*read_pulsars(path).pulsars, scenario_from_par(path).scenario))
        for path in paths
    ]
    assert len(found) > 20
    assert [each for each in found if each[1]] == []
