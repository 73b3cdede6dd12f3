"""The Pulsars page, as a researcher uses it."""

import csv
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from psrdash.datasets.pulsars import DOUBLE_PULSAR, real_pulsars
from psrdash.io.tables.pulsars import read_sample, sample_csv
from tests.atnf.sample import DATABASE, tarball

pytestmark = pytest.mark.browser

CONTOURS = "Every pulsar in the plane"
UPLOAD = "Par file or table"
ODD_NAMES = ["<img src=x onerror=console.error(1)>", "=1+1", "../x", "a_b%"]
_PIXEL = """([title, x, y]) => {
    const isIt = (view) => view.model.type == "Plot" && view.model.below[0].axis_label == title
    const view = [...Bokeh.index.all_views()].find((view) => isIt(view) && view.el.isConnected)
    const box = view.canvas_view.el.getBoundingClientRect()
    return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}"""


def pixel(app, mp, mc):
    return app.page.evaluate(_PIXEL, ["Pulsar mass (M☉)", mp, mc])


def rows(app, label="The pulsars"):
    return app.page.get_by_role("table", name=label).locator("tbody tr")


def verdict(app):
    return app.page.locator(".verdict").filter(visible=True).first


def test_the_table_sorts_and_is_linked_to_the_contours_both_ways(app):
    app.open("?page=pulsars")
    app.sees("Timing weighs 46 of these 48")
    app.sees("Where is the Double Pulsar?")
    for _ in range(2):
        app.click(re.compile(r"Pulsar\smass"))
    expect(rows(app).first).to_contain_text("J0740+6620")
    rows(app).nth(1).click()
    expect(app.chart(CONTOURS)).to_contain_text("Picked: J1614-2230")
    app.page.mouse.click(*pixel(app, 1.85, 1.036))
    expect(app.page.locator("tr[aria-current=true]")).to_contain_text("J1943+2210")
    expect(app.page.locator("tr[aria-current=true]")).to_be_in_viewport()
    titles = {"compared": "Discovery paper", "companion": "Inclination", "masses": "ς"}
    for columns, title in titles.items():
        app.set("columns", columns)
        table = app.page.get_by_role("table", name="The pulsars")
        expect(table).to_contain_text(title)
        assert table.evaluate("(table) => table.offsetWidth <= table.parentNode.clientWidth")
    app.sees(re.compile(r"h₃\sShapiro amplitude · ς\sShapiro ratio"))
    app.click("Open J1943+2210")
    expect(verdict(app)).to_contain_text("where * is inferred")
    expect(app.field("m2")).to_contain_text("inferred")
    expect(app.chart("Mass–mass diagram")).to_contain_text("Shapiro range r (inferred)")


def test_the_posterior_follows_switches_edits_and_the_prior_and_the_link_restores_them(app):
    app.open("?page=pulsars&tab=pulsar")
    expect(verdict(app)).to_contain_text("weighs 1.33271 ± 0.00024")
    app.set("used", ["m2", "sini"]).set("m2", "1.30").set("prior", "mass")
    edited = verdict(app).text_content()
    assert "companion 1.30" in edited
    assert app.query == {
        **{"page": "pulsars", "tab": "pulsar", "prior": "mass"},
        **{"off": "omdot,gamma", "m2": "1.3 ± 0.05"},
    }
    app.open("?" + app.page.url.partition("?")[2])
    expect(verdict(app)).to_have_text(edited)

    close_up = app.chart("Close-up").get_attribute("data-version")
    app.set("zoom", 30)
    expect(app.chart("Close-up")).not_to_have_attribute("data-version", close_up)
    app.set("sini", "steep")
    app.sees("Write a value and its 1σ error")
    app.set("sini", "1.06(1)")
    app.sees(re.compile(r"SINI \(1.06 ± 0.01\) is left out: .* 6.0σ tension"))
    expect(rows(app, "The masses by source").first).to_contain_text("not measured")
    app.click("Undo edits").set("used", ["omdot"])
    expect(verdict(app)).to_contain_text("fixes only the total mass, 2.6784")
    app.set("pulsar", "J0621+1002")
    app.page.locator(".fine-print > summary").click()
    app.sees("only a limit on the inclination")
    assert "off" not in app.query


def test_a_pulsar_of_an_uploaded_atnf_catalogue_is_found_by_keyboard_and_survives_a_reload(app):
    box = app.open("?page=pulsars").page.get_by_role("combobox", name="Find a pulsar")
    box.fill("B1913+61")
    box.press("Enter")
    app.sees("Did you mean B1913+16")
    app.click("Add the ATNF catalogue").upload("psrcat.db", "pkg.tar.gz", tarball(DATABASE))
    app.sees("ATNF Pulsar Catalogue 9.1 (Manchester")
    box.fill("psr 0311")
    app.sees("J0311+4135")
    box.press("ArrowDown")
    box.press("Enter")
    expect(verdict(app)).to_contain_text("J0311+4127. The pulsar weighs 1.4")
    assert app.query["pulsar"] == "J0311+4127"
    app.page.reload()
    app.sees("J0311+4127 is from the ATNF Pulsar Catalogue 9.1")


def test_a_link_to_a_missing_pulsar_says_what_it_lacks(app):
    app.open("?page=pulsars&tab=pulsar&pulsar=Mine&gamma=x")
    app.sees("load the workspace or the file that holds it")
    app.sees("The link's “gamma” was left at its default")
    app.set("pulsar", "J0740+6620")
    expect(verdict(app)).to_contain_text("weighs 2.07")


def test_pulsars_are_added_by_form_and_par_file_and_come_back_from_the_download(app):
    app.open("?page=pulsars&tab=add").click("Add and weigh")
    app.sees("Fill in what is missing: Name")
    app.click("Fill in the Double Pulsar").click("Add and weigh")
    expect(verdict(app)).to_contain_text(re.compile(r"J0737-3039A. The pulsar weighs 1\.33[78]"))

    par = b"PSRJ J0000+00\nF0 31.4\nBINARY DD\nPB 0.4207\nA1 3.729\nECC 0.2737\nOMDOT 1.756 1 0.001"
    app.click("Add your own", "tab").upload(UPLOAD, "new.par", par)
    expect(verdict(app)).to_contain_text("fixes only the total mass")
    name, saved = app.click("Add your own", "tab").download("Your sample")
    assert [each.name for each in read_sample(saved)] == ["J0737-3039A", "J0000+00"]

    app.page.get_by_role("checkbox", name="Every row").check()
    app.settle().click("Remove ticked").sees("Empty so far")
    app.upload(UPLOAD, name, saved + b"Bad,0.01,-1,1,0\r\n").sees("Line 4")
    expect(rows(app, "Your pulsars")).to_have_count(2)
    app.click("All pulsars", "tab").sees("Timing weighs 47 of these 50")


def test_odd_names_stay_text_in_tables_tooltips_exports_and_file_names(app):
    j1802 = real_pulsars()["J1802-2124"]
    pulsars = [replace(j1802, name=ODD_NAMES[0], ps_s=0.02, a1_ls=3.0, note=ODD_NAMES[0])]
    for place, name in enumerate(ODD_NAMES[1:], 1):  # equal periods would make them one pulsar
        pulsars.append(replace(DOUBLE_PULSAR, name=name, aliases=(), ps_s=0.03 * place))
    app.open("?page=pulsars&tab=add").upload(UPLOAD, "<b>odd.csv", sample_csv(pulsars))
    for row, name in zip(rows(app, "Your pulsars").all(), ODD_NAMES, strict=True):
        expect(row.locator("td").nth(1)).to_have_text(name)

    app.click("All pulsars", "tab")
    table = list(csv.DictReader(app.download("Table (CSV)")[1].decode("utf-8-sig").splitlines()))
    assert [row["name"] for row in table[-4:]] == [ODD_NAMES[0], "'=1+1", "../x", "a_b%"]
    place = pixel(app, float(table[-4]["mp"]), float(table[-4]["mc"]))
    app.page.mouse.move(*place)
    expect(
        app.page.locator(".bk-tooltip-content").filter(has_text=ODD_NAMES[0]).first
    ).to_be_visible()
    exported = app.download(app.chart(CONTOURS).get_by_role("button", name="CSV"))[1]
    assert "=1+1" not in [
        cell for row in csv.reader(exported.decode().splitlines()) for cell in row
    ]

    app.page.mouse.click(*place)
    app.settle().click("Open <img")
    expect(verdict(app)).to_contain_text(ODD_NAMES[0])
    name, svg = app.download(app.chart("Mass–mass diagram").get_by_role("button", name="SVG"))
    assert re.fullmatch(r"[\w+-]+\.svg", name)
    assert not [node for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("img")]
    assert app.page.locator("img[src=x]").count() == 0
