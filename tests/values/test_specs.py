"""Each parameter's one definition, as widgets, links and flags all use it."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.values.binary import Binary
from psrdash.values.specs import Choice, Number, Subset, specs
from psrdash.values.survey import Survey

DEFINITIONS = specs(Binary) | specs(Survey)


def test_a_value_out_of_range_is_named_with_its_range():
    with pytest.raises(InputError, match=r"Pulsar mass is 7\. It must be from 0\.1 to 5 M☉"):
        Binary(mp=7)
    with pytest.raises(InputError, match="from 0 to below 1"):
        Binary(ecc=1)


@pytest.mark.parametrize("value", ["", "heavy", "nan", math.nan, math.inf, None, True, [1], 9**999])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(InputError, match="Pulsar mass"):
        Binary(mp=value)


def test_text_is_read_as_people_type_it():
    assert Binary(omega_deg=" −1e1 ").omega_deg == -10
    options = {"a": "A", "b": "B"}
    assert Choice("Letter", "", options).check(" B ") == "b"
    assert Subset("Letters", "", options).check("B, a,b,") == ("a", "b")


@given(name=st.sampled_from(list(DEFINITIONS)), text=st.text())
def test_any_text_gives_a_value_that_checks_again_or_our_error(name, text):
    try:
        value = DEFINITIONS[name].check(text)
    except InputError:
        return
    assert DEFINITIONS[name].check(value) == value


@pytest.mark.parametrize("name", DEFINITIONS)
def test_both_ends_of_a_slider_are_allowed(name):
    spec = DEFINITIONS[name]
    assert spec.label
    assert spec.help.endswith(".")
    if isinstance(spec, Number) and spec.slider:
        assert tuple(map(spec.check, spec.slider)) == spec.slider
