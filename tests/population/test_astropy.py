"""A fit takes quantities, gives tables with units, and shows itself in a notebook."""

import numpy as np
import pytest
from astropy import units as u

import psrdash
from psrdash.datasets.ready_fits import ready_mock
from psrdash.errors import InputError


@pytest.fixture(scope="module")
def fit():
    return psrdash.ready_fit()


def test_a_method_may_be_its_name(fit):
    assert psrdash.ready_fit(psrdash.PUBLISHED) is fit
    assert psrdash.FitSettings(psrdash.REFINED) == psrdash.FitSettings("refined")


def test_masses_are_converted(fit):
    plain, population = np.array([1.3, 1.9]), fit.best_draw()
    in_kg = (plain * u.solMass).to(u.kg)
    for function in (
        lambda mp: fit.density(mp=mp),
        lambda mp: fit.table.probability(population, "mp", mp),
        population["mp"].density,
        population["mp"][:1].cumulative,
        population["mp"].hat_integrals,
    ):
        assert function(in_kg) == pytest.approx(function(plain))
    assert psrdash.FitSettings(bounds={"mpop": in_kg}).bounds["mpop"] == pytest.approx((1.3, 1.9))


def test_percentiles_may_be_in_percent(fit):
    assert fit.percentiles([50] * u.percent)["mpop"] == pytest.approx(np.median(fit.values("mpop")))


@pytest.mark.parametrize(
    "call",
    [
        lambda fit: fit.density(mp=1.4 * u.s),
        lambda fit: fit.density(log10_pb=2 * u.day),
        lambda fit: fit.density(log10_pb=u.Dex(2 * u.hour)),
        lambda fit: fit.best_draw()["log10_ps"].density([1] * u.ms),
        lambda fit: psrdash.FitSettings(bounds={"mu_log10_pb": [1, 2] * u.day}),
        lambda fit: psrdash.fit_mock(pulsars=46 * u.m),
    ],
)
def test_a_unit_that_does_not_convert_is_refused(fit, call):
    with pytest.raises(InputError, match="Give it"):
        call(fit)


@pytest.mark.parametrize(("quantity", "unit"), [("mp", u.solMass), ("log10_ps", u.dex)])
def test_a_density_is_per_unit_of_its_coordinate(fit, quantity, unit):
    table = psrdash.density_band(fit, quantity).to_table()
    area = np.trapezoid(table["median"].to_value(1 / unit), table["x"].value)
    assert area == pytest.approx(1, abs=0.07)


def test_bands_carry_the_units_of_their_quantity(fit):
    assert psrdash.selected_band(fit, "mc").to_table()["x"].unit == u.solMass
    assert psrdash.selected_band(fit, "ecc").to_table()["x"].unit == u.dex
    periods = psrdash.selection_band(fit, "log10_pb").to_table()
    assert periods["x"][[0, -1]].physical.to_value(u.day) == pytest.approx([1e-3, 1e3])
    assert periods["median"].unit is None


def test_tables_agree_with_the_results(fit):
    row = fit.to_table()[fit.prior.names.index("mpop")]
    assert (row["unit"], row["median"]) == ("M☉", np.median(fit.values("mpop")))
    masses = psrdash.informed_masses(fit)
    assert masses.to_table()["mp_informed_84"].to_value(u.solMass) == pytest.approx(
        masses.informed[:, 2]
    )
    assert ready_mock().mock.to_table()["pb_days"].unit == u.day


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda fit: fit, ["46 pulsars, joint model", "Converged", "mu_p_1"]),
        (psrdash.verdict_of, ["Converged", "N_eff"]),
        (psrdash.leave_one_out, ["J0218+4232", "reliable"]),
        (psrdash.informed_masses, ["J0218+4232", "solMass"]),
        (lambda fit: psrdash.shifts(fit, psrdash.ready_fit(selection=False))[0], ["barely moves"]),
        (lambda fit: psrdash.predictive_check(fit, "ecc"), ["The model misses", "observed"]),
        (lambda fit: psrdash.hyperparameter_table({"Mine": fit}), ["Mine", "percentile_16"]),
        (lambda fit: ready_mock(), ["truth", "uncorrected"]),
    ],
)
def test_results_show_themselves(fit, make, words):
    html = make(fit)._repr_html_()
    assert [each for each in words if each not in html] == []
