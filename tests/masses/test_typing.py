"""Values as people type them."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.io.estimates import TypedMeasurement, estimate_text, read_estimate
from psrdash.masses.measurement import Estimate


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        ("1.35 ± 0.05", (1.35, 0.05, 0.05)),
        (" 1,35+/-0,05 ", (1.35, 0.05, 0.05)),
        ("1.35\t0.05", (1.35, 0.05, 0.05)),
        ("1.7557950(19)", (1.755795, 1.9e-6, 1.9e-6)),
        ("-2.423(1)D-12", (-2.423e-12, 1e-15, 1e-15)),
        ("3.07(25) x 10^-6", (3.07e-6, 2.5e-7, 2.5e-7)),
        ("(−2.29 ± 0.05) × 10⁻¹³", (-2.29e-13, 5e-15, 5e-15)),
        ("1.03 +0.04 −0.03", (1.03, 0.03, 0.04)),
        ("1.03 -0.03/+0.04", (1.03, 0.03, 0.04)),
        ("$1.03^{+0.04}_{-0.03}$", (1.03, 0.03, 0.04)),
        ("1.03_{-0.03}^{+0.04}", (1.03, 0.03, 0.04)),
        (r"$(3.07 \pm 0.25) \times 10^{-6}$", (3.07e-6, 2.5e-7, 2.5e-7)),
        ("1.4", (1.4, 0.1, 0.2)),
    ],
)
def test_a_value_reads_as_papers_print_it(typed, numbers):
    assert read_estimate(typed, "r", errors_of=Estimate(9, 0.1, 0.2)) == Estimate(*numbers)


@pytest.mark.parametrize(
    "typed", ["heavy", "1.35", "2.07(1) ms", "1 ± 2 ± 3", "1.3 ± 0", "1e999 1"]
)
def test_other_text_is_refused_by_name(typed):
    with pytest.raises(InputError, match="Shapiro range"):
        TypedMeasurement.of("m2").check(typed)


@given(st.floats(-1e7, 1e7), st.floats(1e-30, 1e30), st.floats(1e-30, 1e30))
def test_the_text_in_a_link_gives_the_same_numbers_back(value, minus, plus):
    estimate = Estimate(value, minus, plus)
    assert read_estimate(estimate_text(estimate), "r") == estimate


@given(st.text("0123456789.,+-−±()eEdx×^⁻¹ /１", max_size=20))
def test_any_text_gives_a_value_or_our_error(typed):
    spec = TypedMeasurement.of("gamma")
    with suppress(InputError):
        usual = spec.check(typed)
        assert spec.check(usual) == usual
