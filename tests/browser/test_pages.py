"""Each page opens, and answers one change. The quick suite has no other browser test."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def verdict(app):
    return app.page.locator(".verdict").filter(visible=True).first


def test_learn(app):
    app.open("?page=learn&step=search").sees("Found: the peak")
    app.set("t_int_s", 900).sees("Missed: the peak")


def test_binary(app):
    app.open("?page=binary").sees("the mass is measured")
    app.set("ecc", 0).sees("the mass is not measured")


def test_targets(app):
    app.open("?page=targets&telescope=arecibo").sees("psrdash atnf --download")
    app.set("companions", []).sees("The filters leave no binary")


def test_selection(app):
    expect(verdict(app.open("?page=selection"))).to_contain_text("also get")
    app.set("flux_ujy", 0.5).sees("None of the simulated binaries is found")


def test_pulsars(app):
    expect(verdict(app.open("?page=pulsars&tab=pulsar"))).to_contain_text("weighs 1.33")
    expect(verdict(app.set("pulsar", "J0740+6620"))).to_contain_text("weighs 2.07")


def test_population(app):
    app.open("?page=population").sees("raises the typical orbital period")
    expect(app.page.get_by_text("a sensitivity, not the truth")).to_have_count(0)
    app.set("method", "refined").sees("a sensitivity, not the truth")


def test_figures(app):
    app.open("?page=figures&figure=3")
    expect(app.chart("Coherence against companion mass")).to_contain_text("goes from 0.97")
    app.set("ps_s", 5)  # an orbit hardly smears so slow a spin
    expect(app.chart("Coherence against companion mass")).to_contain_text("goes from 1.000")
