import pandas as pd
from browser_helpers import MODEL, pick, place_of, press, saved, type_into, upload
from playwright.sync_api import expect

LINES = (
    "line,<i>here</i>,there,min\nred,A,,\nred,A,<b>x</b>,2\nred,<b>x</b>,=1+1,1\nblue,=1+1,A,4\n"
)
LEGS = "from,to,departure,arrival,carrier\nA,<b>x</b>,8:00,9:00,Red\n<b>x</b>,C,9:30,9:50,Blue\n"
LINKS = f"{MODEL}('network links')?.data.rank?.length"
BUDGETS = f"{MODEL}('threshold p_plus')?.data.budget?.length"


def test_upload_rank_sweep_and_hand_over(open_page):
    page = open_page("tab=network&runs=20")
    expect(page.get_by_text("averaged over 20 runs")).to_be_visible()
    page.wait_for_function(f"{LINKS} == 3017")

    upload(page, "<u>lines.csv", LINES.encode("utf-16"))
    expect(page.get_by_text("choose the columns with Source and Target")).to_be_visible()
    pick(page, "Target", "2: there")
    pick(page, "Source", "1: <i>here</i>")
    expect(page.get_by_text("<u>lines.csv: 3 nodes and 3 edges")).to_be_visible()
    expect(page.get_by_text("Skipped 1 row without two ends")).to_be_visible()

    press(page, "Which links go first")
    expect(page.get_by_role("cell", name="A – <b>x</b>")).to_be_visible()
    ranks = pd.read_csv(saved(page, "Ranks as CSV").path())
    assert set(ranks.source) == {"A", "<b>x</b>", "'=1+1"}

    press(page, "Sweep")
    press(page, "Run sweep")
    page.wait_for_function(f"{BUDGETS} == 6", timeout=90_000)

    press(page, "Open in Live")
    expect(page.get_by_role("tab", name="Live")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_text("<u>lines.csv, 3 nodes and 3 edges. Done")).to_be_visible()


def test_hidden_plots_do_not_keep_a_link_from_opening(open_page):
    open_page("graph=karate").close()  # the engine is warm now, so the next page comes whole
    page = open_page("tab=network&graph=karate&runs=5")
    expect(page.get_by_text("averaged over 5 runs")).to_be_visible()

    # Nor does a change to a colour bar that has no layout yet.
    page.wait_for_function("""() => {
        const bar = Bokeh.index.query_one((view) => view.model.type === "ColorBar")
        if (bar == null) return false
        const {layout} = bar
        bar.layout = undefined
        bar._axis_view.model.ticker.change.emit()
        bar.layout = layout
        return true
    }""")


def test_the_lesson_finds_the_bridges_and_a_click_closes_one(open_page):
    page = open_page("lesson=what-if")
    expect(page.get_by_role("cell", name="(3) Market – Station")).to_be_in_viewport()
    expect(page.get_by_text("Reinforced", exact=True)).to_be_in_viewport()
    page.mouse.click(*place_of(page, 0, "change map", "marked links"))
    expect(page.get_by_text("Served: −120")).to_be_in_viewport()
    page.wait_for_url(lambda url: "changes=close_20_21" in url)


def test_a_timetable_is_ranked_and_streamed(open_page):
    page = open_page("tab=network&graph=karate&runs=5")
    upload(page, "legs.csv", LEGS.encode())
    type_into(page, "Seats", "3")
    expect(page.get_by_text("legs.csv: 3 stations, 2 legs and 6 seats")).to_be_visible()

    press(page, "Which legs fill first")
    expect(page.get_by_role("cell", name="A 08:00 → <b>x</b> 09:00")).to_be_visible()

    press(page, "Open in Live")
    expect(page.get_by_role("row", name="None 33.3% 6 0.0%")).to_be_visible()
    expect(page.get_by_role("row", name="Full 50.0%")).to_be_visible()
