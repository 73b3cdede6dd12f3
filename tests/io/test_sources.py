"""Readers take a path, a file's content in any of our encodings, or a table from Python."""

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time
from astropy.utils.masked import Masked

import psrdash
from psrdash import InputError
from psrdash.io.files import decode

PAR = "PSRJ J1\nF0 200\nPB 2.5\nA1 3\nM2 0.3 1 0.1\n"
TABLE = "name,ps_s,pb_days,a1_ls,ecc,mp,mp_err,mc,mc_err\nA,0.01,0.5,1,0.1,1.4,0.1,0.5,0.1\n"
READERS = {
    "read_par": (PAR, lambda par: par),
    "scenario_from_par": (PAR, lambda reading: reading),
    "read_observations": ("58000\n58010\n", lambda epochs: epochs),
    "read_pulsars": (TABLE, lambda reading: reading),
    "read_binaries": (TABLE, lambda table: list(table.rows())),
    "read_population": (TABLE, lambda population: population.orbits["pb_days"].tolist()),
}


@pytest.mark.parametrize("name", READERS)
def test_a_path_reads_like_its_content(name, tmp_path):
    read, (text, values), path = getattr(psrdash, name), READERS[name], tmp_path / "data"
    path.write_text(text)
    assert values(read(path)) == values(read(str(path))) == values(read(text.encode()))
    with pytest.raises(InputError, match=r"Cannot read missing\.txt"):
        read("missing.txt")


@pytest.mark.parametrize("upload_name", ["a.par", "a.csv"])
@pytest.mark.parametrize("name", READERS)
def test_an_upload_that_spells_a_path_opens_no_file(name, upload_name, tmp_path):
    (tmp_path / "mjd").write_text(READERS[name][0])
    with pytest.raises(InputError, match=f"^{upload_name}"):
        getattr(psrdash, name)(str(tmp_path / "mjd").encode(), upload_name)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,pb,mp (M☉),ω\nJ0737−3039,3,1,2\n", "utf-8"),
        ("name,pb\nПульсар,3\n\n", "utf-8"),
        ("name,pb,mp (M☉),ω\nJ0737−3039,3,1,2\n", "utf-16-le"),
        ("name,pb\nÅÄÖ éèà,3\n", "utf-16-be"),
        ("pb,i (°)\n3,60\n", "cp1252"),
        ("name,pb\n“J0737–3039”,3\n", "cp1252"),
    ],
)
def test_a_short_file_of_symbols_keeps_them(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "table",
    [
        QTable({"name": ["#1, a"], "pb_days": [12] * u.hour, "a1_ls": [299792.458] * u.km}),
        Table({"name": [b"#1, a"], "Pb (d)": [720.0] * u.min, "x": [1] * u.lsec}),
        Table({"name": ["#1, a"], "pb": [12], "x": [1]}, units={"pb": "hours"}),
        {"name": ["#1, a"], "pb": [0.0432] * u.Ms, "x": [1], "at": SkyCoord([1], [2], unit="deg")},
        pd.DataFrame({"name": ["#1, a"], "Pb (hours)": [12], "x": [1], "e": [None]}),
        pd.DataFrame({"name": ["#1, a"], "pb": [0.5], "x": [1.0]}).set_index("name"),
    ],
)
def test_a_table_from_python_is_converted(table):
    [(_, row)] = psrdash.read_binaries(table).rows()
    assert row == pytest.approx({"name": "#1, a", "pb_days": 0.5, "a1_ls": 1})


@pytest.mark.parametrize(
    "ecc", [MaskedColumn([0.1, 0.2], mask=[1, 0]), Masked([10, 20] * u.percent, mask=[1, 0])]
)
def test_a_masked_cell_is_empty(ecc):
    table = psrdash.read_binaries(QTable({"pb": [1, 2], "ecc": ecc}))
    np.testing.assert_allclose(table.columns["ecc"], [np.nan, 0.2])


def test_a_bad_row_of_a_data_frame_stops_no_other():
    table = psrdash.read_binaries(pd.DataFrame({"pb": [1, 2], "mp": [np.inf, 1.4]}))
    assert ([each.line for each in table.problems], table.lines.tolist()) == ([2], [3])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"pb": [1] * u.kg}, "pb_days is in kg"),
        ({"pb": [1] * u.dex(u.day)}, "not a unit known"),
        ({"pb": [1, 2], "ecc": [0.1]}, "is no table"),
        (3, "is no table"),
    ],
)
def test_what_cannot_be_converted_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        psrdash.read_binaries(table)


def test_epochs_may_be_times():
    table = QTable({"time": Time(["2020-01-01", "2020-01-11"]), "error": [1, 2] * u.ms})
    epochs, _ = psrdash.read_observations(table)
    assert (epochs.mjd, epochs.error_us) == ((58849, 58859), pytest.approx((1000, 2000)))


def test_readings_become_tables_with_units_that_read_again():
    pulsars = tuple(psrdash.real_pulsars().values())
    table = psrdash.read_pulsars(psrdash.sample_csv(pulsars)).to_table()
    assert (table["omdot"].unit, table["gamma_err"].unit) == (u.deg / u.yr, u.s)
    assert psrdash.read_pulsars(table).pulsars == pulsars
    assert psrdash.read_binaries(TABLE).to_table()["pb_days"][0] == 12 * u.hour


@pytest.mark.parametrize("name", ["read_par", "scenario_from_par", "read_pulsars", "read_binaries"])
def test_a_reading_shows_its_values_in_a_notebook(name):
    text = READERS[name][0]
    assert ("2.5" if text == PAR else "0.5") in getattr(psrdash, name)(text)._repr_html_()
