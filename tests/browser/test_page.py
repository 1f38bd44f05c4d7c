import csv
import re
from xml.etree import ElementTree

import pytest
from browser_helpers import saved_plot, settled
from playwright.sync_api import expect


def test_a_link_with_a_bad_value_still_opens_the_rest(open_page):
    page = open_page("tab=live&seed=inf&nodes=300&theme=dark&<b>x</b>=1", width=820, height=1100)
    expect(page.get_by_text("Ignored seed=inf")).to_be_visible()
    expect(page.get_by_text("Ignored <b>x</b>=1")).to_be_visible()
    expect(page.get_by_text("N = 300. Done")).to_be_visible()
    expect(page).to_have_url(re.compile("tab=live.*nodes=300.*seed=1&.*theme=dark"))
    expect(plots := page.locator(".bk-Figure:visible")).to_have_count(3)
    for plot in plots.all():
        settled(page, plot.bounding_box, lambda box: 400 < box["width"] <= 820 - box["x"])

    fill = "Bokeh.documents[0].get_model_by_name('live P(p)').background_fill_color"
    dark = page.evaluate(fill)
    page.get_by_label("Toggle theme").click()
    expect(page).not_to_have_url(re.compile("theme=dark"))
    page.wait_for_function(f"dark => {fill} !== dark", arg=dark)
    page.get_by_role("button", name="Help").click()
    expect(page.get_by_text("The fraction of the edges that has been used up")).to_be_visible()

    [owner] = page.context.cookies()
    page.reload()
    expect(page.get_by_text("N = 300. Done")).to_be_visible()
    assert [cookie["value"] for cookie in page.context.cookies()] == [owner["value"]]


def test_a_plot_saves_as_png_svg_and_csv(open_page):
    page = open_page("tab=live&graph=karate&budgets=2,inf")
    expect(page.get_by_text("78 edges. Done")).to_be_visible()

    def save(kind):
        download = saved_plot(page, kind)
        assert download.suggested_filename == f"largest-cluster.{kind.lower()}"
        return download.path()

    assert save("PNG").read_bytes().startswith(b"\x89PNG")
    paths = ElementTree.parse(save("SVG")).iterfind(".//{*}path")
    assert 78 in [path.get("d", "").count("L") for path in paths]  # the curve, as a vector
    mark, *text = save("CSV").read_text(encoding="utf-8")
    assert mark == "\N{BYTE ORDER MARK}"  # or Excel would garble the ∞
    rows = [row for row in csv.DictReader("".join(text).splitlines()) if row["series"] == "C = 2"]
    assert [float(row["p"]) for row in rows] == pytest.approx([j / 78 for j in range(79)])
    assert float(rows[-1]["P"]) == pytest.approx(1 / 34)


def test_a_tab_that_filled_while_hidden_is_drawn_when_shown(open_page):
    page = open_page("tab=live&graph=karate")
    page.get_by_role("tab", name="Exponents").click()
    page.get_by_text("Make the report").wait_for()  # a tab is built only while it is open
    page.get_by_role("tab", name="Live").click()
    expect(page.locator(".bk-Figure")).to_have_count(3 + 2)
    page.get_by_role("tab", name="Exponents").click()
    page.wait_for_function("""() => [...Bokeh.index.query((view) => view.model.type === "Figure")]
        .filter((view) => view.el.clientWidth > 0 && view.frame.bbox.width > 200).length === 2""")

    # What app/visit/internals.js changes is still there, and still leaves the hidden tabs out.
    laid_out = page.evaluate("""() => {
        const root = Bokeh.index.query_one((view) => Object.hasOwn(view, "compute_layout"))
        const seen = new Set()
        for (const child of root.layoutable_views) {
            const update = child.update_bbox.bind(child)
            child.update_bbox = () => (seen.add(child), update())
        }
        const hidden = root.layoutable_views.filter((child) => !child.model.visible)
        root.compute_layout()
        return [hidden.length, hidden.filter((child) => seen.has(child)).length, seen.size > 0]
    }""")
    assert laid_out == [4, 0, True]


def test_what_the_page_changes_in_bokeh_is_still_there(open_page):
    page = open_page("graph=tied")
    assert not page.evaluate("""() => Object.entries({
      "models/plots/plot_canvas PlotView": ["_invalidate_layout_if_needed"],
      "models/renderers/renderer RendererView": ["update_position"],
      "models/text/math_text MathTextView": ["get_image_dimensions"],
      "core/dom InlineStyleSheet": ["_update"],
    }).flatMap(([place, names]) => {
      const [module, kind] = place.split(" "), {prototype} = Bokeh.require(module)[kind]
      // A change of ours stands in a script of the page, so look for the name in Bokeh's own code.
      return names.filter((name) => !String(prototype.constructor).includes(name))
    })""")


def test_a_fold_and_a_control_can_change_while_they_are_being_drawn(open_page):
    """On a slow device the server's messages land in these gaps."""
    page = open_page("graph=tied")
    page.get_by_role("button", name="New seed").wait_for()
    shown = page.evaluate("""async () => {
      const {build_view} = Bokeh.require("core/build_views")
      const {Div} = Bokeh.Widgets, Card = Bokeh.Models["panel.models.layout.Card"]
      const children = [new Div({text: "Title"}), new Div({text: "First"})]
      const fold = new Card({children, header_background: "white"})
      const view = await build_view(fold, {parent: null})
      fold.collapsed = false
      view.render_to(document.body)
      const shown = () => view.child_views.slice(1).map(({el}) => el.checkVisibility())
      const at_first = shown()

      fold.setv({children: [...children, new Div({text: "Second"})]}, {silent: true})
      await view.build_child_views()
      fold.collapsed = true
      const closed = shown()
      await view.update_children()
      fold.collapsed = false
      await view.ready
      return [at_first, closed, shown()]
    }""")
    assert shown == [[True], [False, False], [True, True]]

    page.evaluate("""async () => {
      const view = Bokeh.index.query_one(({model}) => model.data?.label === "New seed")
      ;(await view.react_root).unmount()
      view.react_root = Promise.resolve(null)
      view.render()
    }""")
    expect(page.get_by_role("button", name="New seed")).to_be_visible()


def test_a_fold_s_controls_keep_their_styles_as_it_opens(open_page):
    page = open_page("tab=live&graph=karate")
    rules = """() => {
      const view = Bokeh.index.query_one(({model}) => model.data?.label === "Demand")
      const styles = [...view.shadow_el.querySelectorAll("style[data-emotion]")]
      return styles.reduce((count, {sheet}) => count + (sheet?.cssRules.length ?? 0), 0)
    }"""
    settled(page, lambda: page.evaluate(rules), bool)
    before, *after = page.evaluate(f"""() => {{
      const count = {rules}, is_fold = ({{model}}) => model.type.endsWith(".Card")
      const folds = [...Bokeh.index.query(is_fold)].map(({{model}}) => model)
      const toggle = () => folds.forEach((fold) => fold.collapsed = !fold.collapsed)
      return [count(), ...[1, 2, 3].map(() => (toggle(), count()))]
    }}""")
    assert min(after) >= before
    expect(page.get_by_role("combobox", name="Demand")).to_be_visible()


def test_the_servers_changes_wait_for_a_view_that_is_slow_to_build(open_page):
    page = open_page("graph=tied")
    next_demand = page.get_by_role("button", name="Next demand")
    next_demand.wait_for()
    page.evaluate("""() => {
      const model = new Bokeh.Widgets.Div(), built = new Promise((done) => (window.finish = done))
      const slow = class extends model.default_view { lazy_initialize = () => built }
      Bokeh.require("core/build_views").build_views(new Map(), [model], {parent: null}, () => slow)
      const {prototype} = Bokeh.require("client/session").ClientSession, {handle} = prototype
      prototype.handle = function (message) {
        window.arrived ||= JSON.stringify(message.content).includes("step=1&")
        handle.call(this, message)
      }
    }""")
    next_demand.click()
    page.wait_for_function("window.arrived")
    assert "step=1&" not in page.evaluate("location.search")
    page.evaluate("finish()")
    expect(page).to_have_url(re.compile("step=1&"))
