"""Every tab by keyboard and screen reader."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

# Each tab, with words that show only once it is complete.
TABS = {
    "Step": "New seed",
    "Live": "Done in",
    "Collapse": "Fit window",
    "Exponents": "Errors apart",
    "Network": "averaged over",
}
NOTE_ENTRIES = """Bokeh.documents[0].on_change((event) => {
  if (event.attr === "value") (window.entered ??= []).push(event.value)
})"""


def each_tab(page):
    for tab, words in TABS.items():
        page.get_by_role("tab", name=tab).click()
        page.get_by_text(words).locator("visible=true").first.wait_for(timeout=300_000)
        yield tab


@pytest.mark.slow
def test_every_field_is_replaced_on_tabbing_in_and_takes_more_after_enter(open_page):
    page = open_page("graph=erdos-renyi")
    page.evaluate(NOTE_ENTRIES)
    for tab in each_tab(page):
        if tab == "Collapse":
            page.get_by_text("New sweep").click()
            page.get_by_role("button", name="Run sweep").wait_for()
        if tab != "Exponents":  # whose only fields are those of Collapse's new sweep
            page.get_by_role("textbox").nth(2).wait_for()
        # A handle is looked up once, and a locator for each key.
        for field in page.get_by_role("textbox").element_handles():
            text = field.input_value()
            field.press("Shift+Tab")
            page.keyboard.press("Tab")
            page.keyboard.type(text)
            assert field.input_value() == text
            page.keyboard.press("Enter")
            page.keyboard.type("?")
            page.evaluate("window.entered = []")
            page.keyboard.press("Enter")
            page.wait_for_function("text => entered.includes(text)", arg=f"{text}?")


def test_a_number_is_typed_stepped_or_refused(open_page):
    page = open_page("graph=erdos-renyi")
    degree = page.get_by_role("textbox", name="Degree k")
    for key, outcome in (("2.5\n", "2.5"), ("3\n", "3"), ("ArrowUp", "4"), ("ArrowDown", "3")):
        degree.select_text()
        (page.keyboard.type if "\n" in key else page.keyboard.press)(key)
        expect(page).to_have_url(re.compile(f"mean_degree={outcome}&"))
    degree.fill("2,5")
    degree.press("Enter")
    expect(page.get_by_text("Degree k cannot be “2,5”")).to_be_visible()
    expect(degree).to_have_value("3")


@pytest.mark.slow
def test_axe_finds_nothing_serious_in_either_theme(open_page):
    page = open_page("lesson=one-demand")

    def violations():
        options = {"resultTypes": ["violations"], "preload": False}
        return [
            (violation["id"], violation["nodes"][0]["failureSummary"])
            for violation in Axe().run(page, options=options).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]

    # The tabs are made of the same controls, so they take turns with the themes.
    for tab in each_tab(page):
        page.get_by_label("Toggle theme").click()
        if tab == "Collapse":
            page.get_by_role("button", name="Help").click()
        for _ in range(6):  # At first, colours may still be fading.
            if not (found := violations()):
                break
            page.wait_for_timeout(1500)
        assert not found, tab
