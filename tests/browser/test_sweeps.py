import re

import pandas as pd
from browser_helpers import press, saved
from playwright.sync_api import expect


def test_a_sweep_is_run_cancelled_reopened_exported_and_deleted(open_page, server):
    page = open_page("tab=collapse")
    page.get_by_text("New sweep").click()
    for label, text in (("Sizes N", "2^8, 2^9, 2^20"), ("Budgets C", "inf"), ("Runs", "50")):
        page.get_by_role("textbox", name=label).fill(text)
        page.keyboard.press("Tab")
    press(page, "Run sweep")
    expect(page.get_by_text(re.compile(r"1\d\d of 150 runs"))).to_be_visible(timeout=120_000)

    page.reload()
    press(page, "Cancel")
    expect(page.get_by_role("button", name="Resume", exact=True)).to_be_visible()
    page.get_by_text("Share, export or delete").click()
    runs = pd.read_csv(saved(page, "Runs as CSV").path()).groupby("n_nodes").size()
    assert (runs[256], runs[512]) == (50, 50)

    before = set(server.data_dir.rglob("*.sqlite"))
    press(page, "Delete this sweep")
    press(page, "Delete")
    expect(page.get_by_text("Bundled sweep").first).to_be_visible()
    assert len(before - set(server.data_dir.rglob("*.sqlite"))) == 1
