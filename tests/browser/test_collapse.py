"""The Collapse tab in Chromium, on the bundled sweep and on a new one."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from browser_helpers import press, saved_plot, settled, type_into
from made_curves import made_curves
from playwright.sync_api import expect

from spp.files.curves import read_curves
from spp.files.tables.options import Options
from spp.paths import BUNDLED_SWEEP
from spp.scaling.collapse import Collapse
from spp.scaling.estimate import with_error
from spp.scaling.measured import study
from spp.scaling.recommended import recommend
from spp.sweep import load

VALUES = {"p_c": 0.74, "inverse_nu": 0.3, "beta_nu": 0.2, "gamma_nu": 0.4, "omega": 0.5}
PLOT = "Bokeh.index.query_one((view) => view.model.name === 'P rescaled')"
IS_DRAWN = f"{PLOT}?.el.isConnected && {PLOT}.is_idle"


def score_of(page):
    return page.get_by_role("status", name="Score")


def expect_score(page, is_right):
    score = score_of(page)
    expect(score).to_have_text(re.compile(r"\d"))
    settled(page, lambda: float(score.inner_text().replace(",", "").replace("–", "nan")), is_right)


def assert_saved_plot_is(page, curves, letter):
    """Give the highest point that the first rescaled plot draws."""
    table = pd.read_csv(saved_plot(page, "CSV", place=1).path())
    table = table[table.series == "window"]
    for curve in curves:
        rows = table[table.label == f"{letter} = {curve.n_nodes:.12g}"]
        x, y = (rows.filter(regex=r"\^").iloc[:, axis].to_numpy() for axis in (0, 1))
        assert (x[0], x[-1]) == pytest.approx(curve.window, abs=1e-4)
        x, y = x[1:-1], y[1:-1]  # the correction has a kink at the ends
        assert y == pytest.approx(np.interp(x, curve.x, curve.y), rel=2e-3, abs=1e-5)
    return table.filter(regex=r"\^").iloc[:, 1].max()


def test_the_browser_rescales_as_the_library_does_and_saves_it(open_page):
    page = open_page("tab=collapse&" + "&".join(f"{name}={x}" for name, x in VALUES.items()))
    samples, score = load(BUNDLED_SWEEP).of(1), score_of(page)
    collapse = Collapse(samples, corrected=True)
    right = pytest.approx(collapse.score(VALUES), rel=0.01)
    expect_score(page, lambda shown: shown == right)
    quote = recommend(samples).quotes["beta_nu"]
    lead = page.get_by_text(f"β/ν̄ = {with_error(quote.value, quote.error)}")
    for shown in (score, lead, page.get_by_text("γ/ν̄: 0.400")):
        expect(shown).to_be_in_viewport()
    expect(page.locator(".bk-Canvas")).to_have_count(5)
    for canvas in page.locator(".bk-Canvas").all():
        expect(canvas).to_be_in_viewport(ratio=0.99)

    before, moved = score.inner_text(), VALUES | {"beta_nu": 1}
    page.get_by_role("slider", name="β/ν̄", exact=True).press("End")
    expect(score).not_to_have_text(before)
    expect(page).to_have_url(re.compile("beta_nu=1&"))
    press(page, "Lock p_c")
    expect(page.get_by_role("button", name="Unlock p_c")).to_be_visible()
    expect(page).to_have_url(re.compile("locked=p_c&"))
    highest = assert_saved_plot_is(page, collapse.panes[0].rescaled(moved), "N")
    page.wait_for_function(f"{PLOT}.model.y_range.end > {highest}")

    page.get_by_label("Correct for size").click()
    page.wait_for_function(f"{PLOT}?.model.title.text === 'P(p), rescaled' && {IS_DRAWN}")
    assert_saved_plot_is(page, Collapse(samples).panes[0].rescaled(moved), "N")


def test_own_curves_are_collapsed_and_come_back_after_a_reload(open_page):
    files = {}
    for size, part in made_curves("signed").groupby("L"):
        files[f"L{size}.csv"] = part[["x", "y", "e"]].to_csv(index=False).encode()
    page = open_page("tab=collapse")
    page.get_by_text("Your own curves").click()
    page.locator("input[type=file]").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    )
    found = study(read_curves(files, {}, Options()))
    quote = found.consensus.quotes["y_exponent"]
    lead = page.get_by_text(f"a = {with_error(quote.value, quote.error)}")
    expect(lead).to_be_visible()
    expect(page).to_have_url(re.compile("data=curves"))
    page.reload()
    expect(lead).to_be_visible()
    page.locator("#loader").wait_for(state="hidden")
    expect(page.locator(".bk-Canvas")).to_have_count(3)
    values = {name: float(x) for name, x in parse_qsl(page.url) if name in found.consensus.values}
    assert_saved_plot_is(page, found.collapse().panes[0].rescaled(values), "L")


def test_unlimited_budget_challenge_and_textbook_collapse(open_page):
    page = open_page("tab=collapse&budget=inf")
    expect(page.get_by_text("noise 0.")).to_have_count(4)
    expect(page.get_by_text("within their errors")).to_be_visible()
    press(page, "Challenge")
    expect(page.get_by_text(re.compile(r"score to reach is \d"))).to_be_visible()
    expect_score(page, lambda score: score > 6)
    press(page, "Reveal")
    expect(page.get_by_text("You scored")).to_be_visible()
    expect(page.get_by_role("cell", name="±").nth(2)).to_be_visible()
    expect_score(page, lambda score: score < 2)
    press(page, "See the textbook collapse fail")
    expect(page).to_have_url(re.compile("centre=p_c.*p_c=0.646&"))
    expect(page.get_by_text("The textbook collapse fails")).to_be_visible()
    expect_score(page, lambda score: score > 100)


def test_curves_arrive_from_a_new_sweep(open_page):
    page = open_page("tab=collapse")
    page.get_by_text("New sweep").click()
    for label, text in {"Sizes": "256..1024", "Budgets": "2", "Runs": "32"}.items():
        type_into(page, label, text)
    press(page, "Run sweep")
    expect(page).to_have_url(re.compile("budget=2&smallest=256&largest=1024&"), timeout=90_000)
    sizes = f"{PLOT}?.model.renderers[0].data_source.data.n_nodes.join()"
    page.wait_for_function(f"{sizes} === '256,512,1024'")
    expect(score_of(page)).to_have_text(re.compile(r"\d"))
