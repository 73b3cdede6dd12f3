"""What a visitor does to their pulsars, and what a fit then takes from them."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from psrdash.analysis.own_pulsars import add_pulsars, example_pulsars
from psrdash.datasets.posteriors import posterior_of, summarise
from psrdash.datasets.pulsars import DOUBLE_PULSAR, real_pulsars
from psrdash.errors import InputError
from psrdash.io.tables.pulsars import read_sample, sample_csv
from psrdash.masses.measurement import Measurement
from psrdash.population.prepare import prepare_sample
from psrdash.pulsars.weighing import weigh
from psrdash.text.mass_table import masses_csv, weighing_basis
from psrdash.ui.population.state import State
from psrdash.ui.pulsars.form import Form, TypedPulsar
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.ui.pulsars.versions import differences
from psrdash.ui.workspace.added_pulsars import SECTION, AddedPulsars
from psrdash.ui.workspace.joining import join
from tests.ui.visitors import PromptVisitor

J1614 = "PSRJ J1614-2230\nF0 317.37894\nBINARY DD\nPB 8.68661942\nA1 11.2911975\nECC 1.3e-6\n"
ORBIT = {"ps_s": "0.00315", "pb_days": "8.68", "a1_ls": "5", "ecc": "0.1"}


@pytest.fixture
def visitor():
    return PromptVisitor()


@pytest.fixture
def sample(visitor):
    return VisitorSample(visitor)


def to_fit(visitor, **settings):
    state = State(visitor)
    state.settings.param.update(settings)
    return {each.name: each for each in state.request()().pulsars}


def mass_in_mass_only_fit(visitor, name):
    prepared = prepare_sample(list(to_fit(visitor).values()), "mass-only", posterior_of)
    return np.median(prepared.mp_quantiles[list(prepared.names).index(name)])


def load(visitor, *pulsars):
    arriving = {SECTION: AddedPulsars(pulsars).files()}
    visitor.workspace.update(join(visitor.workspace.sections, arriving).sections)


def test_an_edited_pulsar_enters_a_mass_only_fit_at_its_edited_mass_until_that_is_undone(
    visitor, sample
):
    settings = visitor.settings(PulsarsSettings)
    settings.choose("J0740+6620", m2="0.29 ± 0.004")
    sample.keep_edited(sample.chosen, settings.edited(sample.chosen))
    assert mass_in_mass_only_fit(visitor, "J0740+6620") == pytest.approx(2.57, abs=0.02)
    assert "no longer counts" in visitor.history.latest.words
    visitor.history.go("undo")
    assert mass_in_mass_only_fit(visitor, "J0740+6620") == pytest.approx(2.08, abs=0.005)
    assert settings.m2 == "0.29 ± 0.004"


def test_a_second_typed_pulsar_takes_nothing_of_the_first():
    added = []
    form = Form(added.append)
    for boxes in {"title": "A", "mp_reported": "1.9(1)", "reference": "Us"}, {"title": "B"}:
        for name, text in (boxes | ORBIT).items():
            form._typed.type_in(name, text)
        form._submit()
    assert [(each.name, each.reference) for each in added] == [("A", "Us"), ("B", "")]
    assert (added[0].mp_reported.value, added[1].mp_reported) == (1.9, None)


def test_a_pulsar_typed_over_the_example_does_not_cite_its_paper():
    typed = TypedPulsar()
    typed.fill_in_example()
    assert typed.pulsar().reference == DOUBLE_PULSAR.reference
    typed.type_in("title", "Mine")
    assert {typed.pulsar().reference, *(m.reference for m in typed.pulsar().measurements)} == {""}


def test_every_bad_box_is_reported_at_once():
    typed = TypedPulsar(ps_s="fast", pb_days="-1", a1_ls="2", ecc="3", gamma="0.002")
    words = ["Spin period", "Orbital period", "Eccentricity", "has no error", "missing: Name"]
    assert all(word in problem for word, problem in zip(words, typed.problems(), strict=True))


@pytest.mark.parametrize("changes", [{}, {"name": "Mine", "ps_s": 0.02}], ids=["same", "renamed"])
def test_an_edited_row_of_the_example_table_is_yours_and_loses_the_reported_mass(changes):
    row = replace(example_pulsars()[1], **changes)
    table = sample_csv([row.with_measurement(Measurement("m2", 0.9, 0.04, 0.04))])
    own = ()
    for _ in range(2):  # loading it again brings nothing back
        own = add_pulsars(own, read_sample(table)).own
        assert (own[0].measurement("m2").provenance, own[0].mp_reported) == ("user", None)


def test_an_edited_row_of_a_saved_sample_loses_its_label():
    real = real_pulsars()["J1802-2124"]
    row = real.with_measurement(replace(real.measurement("m2"), value=0.9))
    (own,) = add_pulsars(add_pulsars((), [row]).own, [row]).own
    assert [each.provenance for each in own.measurements] == ["user", "published"]


def test_a_par_file_of_a_known_pulsar_stays_in_a_white_dwarf_fit(visitor, sample):
    sample.add(read_sample(J1614 + "M2 0.5 1 0.006\nSINI 0.999904 1 0.000003"))
    pulsar = to_fit(visitor, types="He WD")["J1614-2230"]
    assert (pulsar.system_type, pulsar.measurement("m2").value) == ("PSR-WD", 0.5)


def test_a_file_with_no_mass_never_takes_a_measured_pulsar_out_unasked(visitor, sample):
    sample.add(read_sample(J1614))
    assert to_fit(visitor)["J1614-2230"].constraints == 2
    sample.add(read_sample(J1614.replace("317.37894", "100")))
    assert to_fit(visitor)["J1614-2230"].constraints == 2
    assert "spin period 0.01 s" in differences(sample.pulsars["J1614-2230"], *sample.waiting)[1]
    sample.use_waiting()
    assert to_fit(visitor)["J1614-2230"].constraints == 0


def test_no_pulsar_is_fitted_twice(visitor, sample):
    b1534 = replace(real_pulsars()["B1534+12"], aliases=())
    copies = [replace(b1534, name=name) for name in ("J1537+1155", "J9901+1100")]
    addition = sample.add([*copies, DOUBLE_PULSAR, replace(DOUBLE_PULSAR, name="A", aliases=())])
    assert [each.name for each in sample.own] == ["J9901+1100", "A"]
    assert len(to_fit(visitor)) == 49
    assert "J1537+1155 is left out: J9901+1100 is the same pulsar." in addition.notes


def test_edits_go_with_their_pulsar_and_come_back_with_it(visitor, sample):
    settings = visitor.settings(PulsarsSettings)
    sample.add([DOUBLE_PULSAR], show=True)
    settings.ecc = 0.2
    sample.remove([DOUBLE_PULSAR.name])
    assert (sample.own, settings.pulsar, settings.ecc) == ((), "B1534+12", None)
    visitor.history.go("undo")
    assert (sample.chosen, settings.ecc) == (DOUBLE_PULSAR, 0.2)


def test_a_loaded_pulsar_of_the_same_name_waits_for_an_answer(visitor, sample):
    namesake = replace(DOUBLE_PULSAR, ps_s=0.5)
    other = replace(DOUBLE_PULSAR, name="Other", ps_s=0.1, aliases=())
    sample.add([DOUBLE_PULSAR])
    for _ in range(2):
        load(visitor, namesake, other)
        assert (sample.own, sample.waiting) == ((DOUBLE_PULSAR, other), (namesake,))
    sample.keep_both()
    assert [each.name for each in sample.own] == ["J0737-3039A", "Other", "J0737-3039A (2)"]
    assert not sample.waiting


def test_a_loaded_workspace_cannot_pass_the_limit_on_pulsars(visitor, sample, monkeypatch):
    sample.add([DOUBLE_PULSAR])
    monkeypatch.setattr("psrdash.io.tables.pulsars.MAX_PULSARS", 1)
    with pytest.raises(InputError, match="would make 2 pulsars"):
        load(visitor, replace(DOUBLE_PULSAR, name="Other", ps_s=0.1, aliases=()))


def test_a_value_left_out_for_conflict_is_named_in_downloads_and_in_the_fit():
    real = real_pulsars()["B1534+12"]
    pulsar = real.with_measurement(Measurement("m2", 0.5, 0.01, 0.01))
    basis = weighing_basis(weigh(pulsar), "pk", ())
    assert basis["Left out, in conflict with the rest"] == "M2"
    assert basis["Caution"] == "The PK values conflict"
    (row,) = csv.DictReader(masses_csv(summarise([pulsar]), "pk").decode("utf-8-sig").splitlines())
    assert row["pk_left_out"] == "m2"
    assert "The user's own: B1534+12" in row["psrdash_about"]
    others = list(real_pulsars().values())[:3]
    notes = prepare_sample([pulsar, *others], "joint", posterior_of).notes
    assert "Left out, in conflict with the other PK values: M2 of B1534+12." in notes
