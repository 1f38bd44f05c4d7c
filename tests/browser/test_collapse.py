"""The Collapse tab in Chromium, on the bundled sweep and on a new one."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from spp.paths import BUNDLED_SWEEP
from spp.scaling.collapse import Collapse
from spp.sweep import load

VALUES = {"p_c": 0.74, "inverse_nu": 0.3, "beta_nu": 0.2, "gamma_nu": 0.4}
PLOT = "Bokeh.index.query_one((view) => view.model.name === 'P rescaled')"


def score_of(page):
    return page.get_by_role("status", name="Score")


def number(score):
    return float(score.inner_text().replace(",", ""))


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_the_browser_rescales_as_the_library_does_and_saves_it(open_page):
    page = open_page("tab=collapse&" + "&".join(f"{name}={x}" for name, x in VALUES.items()))
    score, collapse = score_of(page), Collapse(load(BUNDLED_SWEEP).of(1))
    assert number(score) == pytest.approx(collapse.score(VALUES), rel=0.01)
    for shown in (score, page.get_by_text("γ/ν̄: 0.400")):
        expect(shown).to_be_in_viewport()
    for canvas in page.locator(".bk-Canvas").all():
        expect(canvas).to_be_in_viewport(ratio=0.99)

    before = score.inner_text()
    page.get_by_role("slider", name="β/ν̄", exact=True).press("End")
    expect(score).not_to_have_text(before)
    expect(page).to_have_url(re.compile("beta_nu=1&"))
    click(page, "Lock p_c")
    expect(page.get_by_role("button", name="Unlock p_c")).to_be_visible()
    expect(page).to_have_url(re.compile("locked=p_c&"))
    page.locator(".bk-tool-icon-save").nth(1).click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="CSV").click()
    table = pd.read_csv(download.value.path())
    for curve in collapse.panes[0].rescaled(VALUES | {"beta_nu": 1}):
        rows = table[(table.series == "window") & (table.label == f"N = {curve.n_nodes}")]
        x, y = (rows.filter(regex=start).iloc[:, 0].to_numpy() for start in (r"^\(p", "^P"))
        assert (x[0], x[-1]) == pytest.approx(curve.window, abs=1e-4)
        assert y == pytest.approx(np.interp(x, curve.x, curve.y), rel=1e-3)
        page.wait_for_function(f"{PLOT}.model.y_range.end > {y.max()}")


def test_unlimited_budget_challenge_and_textbook_collapse(open_page):
    page = open_page("tab=collapse&budget=inf")
    score = score_of(page)
    opening = number(score)
    expect(page.get_by_text("The textbook collapse fails because")).to_be_visible()
    click(page, "Challenge")
    expect(page.get_by_text(re.compile(r"score to reach is \d"))).to_be_visible()
    assert number(score) > 3 * opening
    click(page, "Reveal")
    expect(page.get_by_text("You scored")).to_be_visible()
    expect(page.get_by_role("cell", name="±")).to_have_count(2)
    assert number(score) <= opening
    click(page, "See the textbook collapse fail")
    expect(page).to_have_url(re.compile("centre=p_c.*p_c=0.646&"))
    assert number(score) > 10 * opening


def test_curves_arrive_from_a_new_sweep(open_page):
    page = open_page("tab=collapse")
    page.get_by_text("New sweep").click()
    for label, text in {"Sizes": "256..1024", "Budgets": "2", "Runs": "32"}.items():
        field = page.get_by_role("textbox", name=label)
        field.fill(text)
        field.press("Enter")
    click(page, "Run sweep")
    expect(page).to_have_url(re.compile("budget=2&smallest=256&largest=1024&"), timeout=90_000)
    sizes = "Bokeh.documents[0].get_model_by_name('S curves').data.n_nodes.join()"
    page.wait_for_function(f"{sizes} === '256,512,1024'")
    expect(score_of(page)).to_have_text(re.compile(r"\d"))
