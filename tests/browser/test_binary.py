import csv
import io
import re

import pytest

from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.forecast.check import check
from psrdash.timing.pint_engine import has_extended_precision
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario
from tests.browser.driver import App

pytestmark = pytest.mark.browser

HOSTILE = "<img src=x onerror=alert(1)>"
PAR = f"PSRJ {HOSTILE}\nF0 200\nPB 10\nA1 8\nECC 0.1\nOM 30\nT0 58000.5\nSINI 1.2\nDM 9"
TICKS = """() => {
    const isShown = (view) => view.model.type == "Plot" && view.el.checkVisibility()
    const [plot] = [...Bokeh.index.all_views()].filter(isShown)
    const [x, y] = [plot.model.below[0], plot.model.left[0]].map((axis) => plot.views.get_one(axis))
    return [x.tick_coords.major[0], y.tick_coords.major[1]]
}"""
PNG = b"\x89PNG\r\n\x1a\n" + bytes(100)


def open_tab(app, words):
    return app.click(words, role="tab")


def sees_verdict(app, scenario):
    app.sees(check(scenario).sentence)


def test_the_verdict_follows_a_slider_a_typed_value_and_a_preset(app):
    app.open("?page=binary")
    sees_verdict(app, Scenario())
    app.redraw_ms("ecc", 0.5, "Mass error against")
    sees_verdict(app, Scenario().changed(ecc=0.45))
    app.set("mp", 99).sees("It must be from 0.1 to 5 M☉")
    app.set("preset", "double-pulsar")
    sees_verdict(app, PRESETS["double-pulsar"].scenario)
    app.set("telescope", "arecibo").sees("Arecibo PALFA cannot see this pulsar")
    app.set("telescope", "meerkat").set("method", "refined").set("pb_days", 0.02)
    app.sees(re.compile("published: ±"))
    app.page.locator("summary", has_text="Caveats").first.click()
    app.sees("PINT leaves out")


@pytest.mark.slow
def test_every_tab_draws(app):
    app.open("?page=binary&a1_ls=60&unknown_masses=true&target=0.025&deadline_mjd=2030-01-01")
    app.sees("To reach 2.5% by 20")
    for tab, charts in {
        "Inclination": 2,
        "PK effects": 5,
        "Noise": 1,
        "Campaign": 1,
        "Search": 4,
    }.items():
        open_tab(app, tab)
        titles = app.page.locator("[data-kind=caption] h2").all_inner_texts()
        assert len(list(filter(None, titles))) == charts, tab

    open_tab(app, "Noise")
    _, budget_ticks = app.page.evaluate(TICKS)
    assert budget_ticks == sorted(budget_ticks)
    assert len(budget_ticks) == 8
    open_tab(app, "When?")
    assert app.page.evaluate(TICKS)[1][-3:] in ([0.01, 0.1, 1], [0.1, 0.3, 1])

    open_tab(app, "PK effects")
    keys = app.chart("Significance of each effect").locator(".legend path")
    strokes = keys.evaluate_all(
        "(keys) => keys.map((key) => [key.style.strokeWidth, key.getAttribute('stroke-dasharray')])"
    )
    assert len(set(map(tuple, strokes))) == len(strokes) >= 5, "keys that differ by colour alone"


@pytest.mark.slow
def test_a_par_file_is_accounted_for_edited_and_restored_by_its_link(app):
    app.open("?page=binary").upload("Par file", "../a_b%.par", PAR.encode("utf-16"))
    scenario = scenario_from_par(PAR).scenario
    sees_verdict(app, scenario)
    app.sees(HOSTILE)
    app.sees("SINI is 1.2")
    app.click("What was read, assumed and ignored").sees("8 light-seconds")

    app.set("mc", 0.1).sees("The measured orbit does not allow this")
    app.set("incl_deg", 80).sees("inclination 80°")
    assert float(app.value("mc")) == pytest.approx(
        check(scenario.changed(incl_deg=80)).binary.mc, 1e-5
    )

    name, report = app.download("Report")
    assert name == "img_src_x_onerror_alert_1_report.html"
    assert b"&lt;img src=x" in report
    assert HOSTILE.encode() not in report
    printed = app.context.new_page()
    printed.set_content(report.decode())
    assert len(re.findall(rb"/Type /Page\b", printed.pdf(format="Letter"))) == 1
    printed.close()

    app.open("?" + app.page.url.partition("?")[2])
    sees_verdict(app, scenario.changed(incl_deg=80))
    app.sees(HOSTILE)


@pytest.mark.slow
def test_wrong_files_get_a_message_and_lose_nothing(app):
    app.open("?page=binary&ecc=0.2&tab=campaign")
    app.upload("Par file", "plot.png", PNG).sees("plot.png is a picture")
    app.upload("Par file", "big.par", b"#" * 1_100_000).sees("the limit here is 1 MB")
    app.paste("Par file", "PSRJ J0030+0451\nF0 205.5").sees("is an isolated pulsar")
    app.upload("Tim file", "a.par", PAR.encode()).sees("a.par, line 7")
    open_tab(app, "Many binaries")
    app.upload("Table of binaries", "a.par", PAR.encode()).sees("Its first row should name columns")
    sees_verdict(app, Scenario().changed(ecc=0.2))


@pytest.mark.slow
def test_a_link_to_an_impossible_orbit_says_why_and_can_be_mended(app):
    app.open("?page=binary&a1_ls=9999&pb_days=1").sees("needs a companion above 100 M☉")
    app.set("a1_ls", 2).sees("Mass error against years of timing")


@pytest.mark.slow
def test_uploaded_epochs_make_the_campaign_and_a_link_says_that_it_lacks_them(app, browser):
    dates = "\n".join(f"{58000 + 17.3 * k} 1.5" for k in range(80))
    app.open("?page=binary&tab=campaign").upload("Tim file", "log.txt", dates.encode())
    app.sees("Using 80 epochs of log.txt")
    app.sees("from the uploaded 3.7 years and 160 telescope hours")
    colleague = App(browser, app.url).open("?" + app.settle().page.url.partition("?")[2])
    colleague.sees("which a link cannot hold")
    colleague.context.close()


def test_tim_files_that_are_given_together_are_one_campaign_and_outlive_a_reload(app):
    def tim(first_mjd):
        return "FORMAT 1\n" + "".join(f"a 1400 {first_mjd + 17.3 * k} 1.5 ao\n" for k in range(40))

    def give(texts):
        files = [{"name": n, "mimeType": "text/plain", "buffer": t.encode()} for n, t in texts]
        app.page.locator('input[type=file][aria-label*="Tim file"]').set_input_files(files)
        return app.settle()

    app.open("?page=binary&tab=campaign")
    master = "all.tim", "FORMAT 1\nINCLUDE tims/a.tim\nINCLUDE tims/b.tim\n"
    give([master, ("a.tim", tim(57000))]).sees("tims/b.tim”, which was not given")
    give([master, ("a.tim", tim(57000)), ("b.tim", tim(58000))])
    app.sees("Using 80 epochs of all.tim and 2 more")
    verdict = app.settle().page.locator(".verdict").first.inner_text()
    app.page.reload()
    app.sees("Using 80 epochs of all.tim and 2 more")
    app.sees(verdict)


@pytest.mark.slow
def test_pinned_scenarios_stand_side_by_side_and_open_again(app):
    app.open("?page=binary&pulsar==1%2B1").click("Pin to compare").set("telescope", "fast")
    app.sees("16.1 K/Jy")
    _, content = app.download("This table as CSV")
    rows = {row[0]: row[1:3] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))}
    assert rows["Bandwidth"] == ["400 MHz", "100 MHz"]
    assert "Eccentricity" not in rows
    assert app.click("Open 1").value("telescope") == "custom"
    app.click("Unpin 1").sees("then change a value or the telescope")


@pytest.mark.slow
def test_a_table_gives_verdicts_and_names_its_bad_row(app):
    table = f"name;pb_days;ecc\n{HOSTILE};100;0,25\nbad;100;7\n=1+1;3;0,5\n"
    app.open("?page=binary&tab=table").upload("Table of binaries", "t.csv", table.encode())
    app.sees("Eccentricity is 7")
    _, content = app.download("All verdicts as CSV")
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert [(row["line"], row["name"]) for row in rows] == [
        ("2", HOSTILE),
        ("4", "'=1+1"),
        ("3", ""),
    ]
    expected = check(Scenario().changed(ecc=0.25)).refined.sigma_mp
    assert float(rows[0]["sigma_mp"]) == pytest.approx(expected, rel=1e-9)
    assert "Eccentricity is 7" in rows[2]["error"]
    app.sees(HOSTILE).click()
    app.sees(check(Scenario().changed(ecc=0.25, name=HOSTILE), method="refined").sentence)


def test_advice_is_applied_and_meets_the_target(app):
    app.open("?page=binary&method=realistic&target=0.03&precision=0.03")
    ways = app.page.get_by_role("table", name="Ways to the target")
    app.sees("Each of these is enough")
    ways.get_by_role("button", name="Apply").first.click()
    app.sees(re.compile(r"mass is measured: ±(3|2\.\d+)%"))
    app.click("Undo").sees("Each of these is enough")


def test_a_schedule_says_what_it_lacks_and_is_saved(app):
    app.open("?page=binary&tab=schedule").sees("A schedule needs the pulsar's position")
    app.upload("Par file", "a.par", f"{PAR}\nRAJ 12:00:00\nDECJ -20:00:00".encode())
    app.sees("A schedule needs a named telescope")
    app.set("telescope", "meerkat").set("hours", 12).sees("With 48 sessions of 15 min at MeerKAT")
    assert app.download("iCalendar")[1].count(b"BEGIN:VEVENT") == 48


@pytest.mark.skipif(not has_extended_precision(), reason="PINT cannot run here")
@pytest.mark.slow
def test_pint_agrees_and_the_files_and_the_script_download(app):
    app.open("?page=binary&epochs=60&tab=export").click("Check with PINT").sees("They agree to")
    assert b"DDGR" in app.download("Simulated par file")[1]
    assert app.download("Simulated tim file")[1].count(b" 1400.0 ") == 60
    script = {}
    exec(app.download("Python script")[1], script)
    app.sees(script["forecast"].sentence)
    app.set("ecc", 0.4)
    assert app.page.get_by_text("They agree to").count() == 0
