"""The page at 390 pixels, by touch."""

import pytest
from browser_helpers import place_of, settled
from playwright.sync_api import expect

from app.tour.lessons import lessons

WIDTH, HEIGHT = 390, 700
# Whatever reaches past the screen's sides.
MISFITS = """(width) => [...Bokeh.index.all_views()].filter(({el, model}) => {
  if (!("sizing_mode" in model) || !el.checkVisibility({visibilityProperty: true})) return false
  const box = el.getBoundingClientRect()
  return box.width > 0 && box.height > 0 && (box.left < -1 || box.right > width + 1)
}).map(({model}) => model.data?.label ?? model.type)"""


@pytest.fixture
def open_phone(open_page):
    return lambda query="": open_page(query, WIDTH, HEIGHT, is_mobile=True, has_touch=True)


def assert_all_fits(page):
    settled(page, lambda: page.evaluate(MISFITS, WIDTH), lambda misfits: not misfits)
    assert page.evaluate("innerWidth") == WIDTH


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, right, down):
    screen = page.context.new_cdp_session(page)
    for share in range(7):
        point = {"x": start[0] + right * share / 6, "y": start[1] + down * share / 6}
        kind = "touchMove" if share else "touchStart"
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_step_takes_taps_and_drags_and_lets_a_finger_scroll(open_phone):
    page = open_phone("graph=tied")
    sentence = page.locator("p[role=status]")
    for name in ("Reset", "Next served", "Tour", "Help"):
        expect(page.get_by_role("button", name=name, exact=True)).to_be_in_viewport(ratio=0.99)
    for node, words in ((8, "Origin: h"), (13, "from h to m")):
        page.touchscreen.tap(*place_of(page, node))
        expect(sentence).to_contain_text(words)
    drag(page, centre(page.get_by_role("slider")), 200, 0)
    expect(sentence).not_to_contain_text("from h to m")
    drag(page, centre(page.locator(".bk-Canvas").first), 0, -200)
    expect(sentence).not_to_be_in_viewport()


@pytest.mark.slow
def test_each_lesson_shows_its_text_and_a_plot_and_each_tab_fits(open_phone):
    page = open_phone()
    page.get_by_role("button", name="Tour", exact=True).tap()
    for lesson in lessons():
        page.get_by_role("button", name=lesson.title).tap()
        expect(page.get_by_role("heading", name=lesson.title)).to_be_in_viewport(ratio=0.99)
        expect(page.get_by_role("tab", selected=True)).to_have_text(lesson.tab.title())
        page.wait_for_function(
            """(sheet) => [...Bokeh.index.query((view) => view.model.type === "Figure")].some(
              ({el}) => (({top, bottom}) => Math.min(bottom, sheet) - Math.max(top, 48) > 170)(
                el.getBoundingClientRect()))""",
            arg=page.locator(".contextbar").bounding_box()["y"],
            timeout=300_000,
        )
        assert_all_fits(page)
    page.get_by_role("button", name="Help").tap()
    expect(page.get_by_role("heading", name="The model")).to_be_in_viewport()
    page.get_by_role("button", name="Close", exact=True).tap()
    for tab, words in (("Exponents", "Errors apart"), ("Network", "Press Rank")):
        expect(page.get_by_role("tab", name=tab)).to_be_in_viewport(ratio=0.99)
        page.get_by_role("tab", name=tab).tap()
        if tab == "Network":  # A lesson has left it on another view.
            page.get_by_role("button", name="Which links go first").tap()
        page.get_by_text(words).locator("visible=true").first.wait_for(timeout=300_000)
        assert_all_fits(page)


def test_collapse_shows_the_rescaled_plot_of_a_dragged_slider(open_phone):
    page = open_phone("tab=collapse")
    slider = page.get_by_role("slider", name="γ/ν̄")
    slider.scroll_into_view_if_needed()
    before = slider.input_value()
    drag(page, centre(slider), 40, 0)
    expect(slider).not_to_have_value(before)
    page.wait_for_function(
        """(slider) => {
          const plot = Bokeh.index.query_one((view) => view.model.name === "S rescaled")
          const {top, bottom, width} = plot?.el.getBoundingClientRect() ?? {}
          return top > 47 && bottom < slider && width > 350
        }""",
        arg=centre(slider)[1],
    )
    expect(page.get_by_role("status", name="Score")).to_be_in_viewport()
