import pandas as pd
from browser_helpers import pick, saved, settled
from playwright.sync_api import expect

TITLES = """title => [...Bokeh.documents[0].all_models].some((model) => model.text === title)"""


def test_choose_a_fit_narrow_the_sizes_and_download(open_page):
    page = open_page("tab=exponents&budgets=1,inf")
    expect(page.locator(".bk-Canvas:visible")).to_have_count(2)
    canvases = page.locator(".bk-Canvas:visible").all()
    settled(page, lambda: [c.bounding_box()["y"] for c in canvases], lambda y: y[0] == y[1])
    expect(page.get_by_role("cell", name="0.21 ± 0.01").first).to_be_visible()

    pick(page, "Topic", "Width of the transition")
    page.wait_for_function(TITLES, arg="Fit of α, window")
    pick(page, "To N", "2^12")
    expect(page.get_by_text("N = 2^10..2^12")).to_be_visible()

    frame = pd.read_csv(saved(page, "CSV").path(), dtype={"budget": str})
    alpha = frame[frame.quantity == "alpha"].set_index("budget")
    assert alpha.sizes.to_dict() == dict.fromkeys(["1", "inf", "explosive"], "2^10..2^12")
    assert alpha.value["inf"] > 2 * alpha.value["1"]
    assert r"$\alpha$ & window" in saved(page, "LaTeX").path().read_text()
