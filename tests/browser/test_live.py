import re

from browser_helpers import MODEL, saved, type_into
from playwright.sync_api import expect

POINTS = f"{MODEL}('live clusters inf')?.data.p"
ZOOM = f"[{MODEL}('live P(p)').x_range.start, {MODEL}('live P(p)').x_range.end]"


def test_a_large_run_grows_keeps_its_zoom_and_stops(open_page):
    page = open_page("tab=live&nodes=2^21&budgets=inf")
    page.wait_for_function(f"{POINTS}?.length > 1")
    page.mouse.move(450, 170)
    page.mouse.down()
    page.mouse.move(620, 300, steps=3)
    page.mouse.up()
    page.wait_for_function(f"{ZOOM}[0] > 0")
    zoom, known = page.evaluate(ZOOM), page.evaluate(f"{POINTS}.length")
    page.wait_for_function(f"{POINTS}.length > {known}")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    assert page.evaluate(ZOOM) == zoom
    assert 0 < page.evaluate(f"{POINTS}.at(-1)") < 1


def test_a_zoomed_plot_draws_nothing_outside_its_frame(open_page):
    page = open_page("tab=live&nodes=300&budgets=1")
    expect(page.get_by_text("N = 300. Done")).to_be_visible()
    inside, outside = page.evaluate(
        """async (plot) => {
          const view = Bokeh.index.find_one(plot = eval(plot))
          plot.x_range.setv({start: 0.5, end: 0.7})
          plot.y_range.setv({start: 0.5, end: 0.7})
          await new Promise((done) => view.repainted.connect(done))
          const {canvas, ctx} = view.canvas_view.overlays, counts = [0, 0]
          const {data} = ctx.getImageData(0, 0, canvas.width, canvas.height)
          for (let i = 0; i < data.length / 4; i++) {
            const is_in = view.frame.bbox.contains(i % canvas.width, Math.floor(i / canvas.width))
            if (data[4 * i + 3] > 0) counts[is_in ? 0 : 1]++
          }
          return counts
        }""",
        f"{MODEL}('live P(p)')",
    )
    assert inside > 100 and outside == 0


def test_controls_refusals_service_and_downloads(open_page):
    page = open_page("tab=live&nodes=500&repeats=3")
    expect(page.get_by_text("N = 500. Done")).to_be_visible()
    expect(page.get_by_role("button", name="Stop")).to_be_disabled()
    type_into(page, "Budgets C", "0")
    expect(page.get_by_text("The budget must be a positive number")).to_be_visible()
    expect(page.get_by_role("textbox", name="Budgets C")).to_have_value("1, 3, inf")
    type_into(page, "Nodes N", "2^9")
    expect(page.get_by_text("N = 512. Done")).to_be_visible()
    for _same_file_again in range(2):
        download = saved(page, "Runs")
        assert download.suggested_filename == "runs.csv"
        assert len(download.path().read_text().splitlines()) == 1 + 9
    page.get_by_role("button", name="Service").click()
    page.wait_for_function(f"{MODEL}('live service 1')?.data.cost.at(-1) === 1")
    expect(page).to_have_url(re.compile(r"nodes=2%5E9.*show=service"))


def test_a_lattice_is_a_picture_that_can_be_scrubbed(open_page):
    page = open_page("tab=live&nodes=900&budgets=1,inf&show=picture")
    page.get_by_role("button", name="Draw a lattice").click()
    colours = f"new Set({MODEL}('live image inf')?.data.image[0]).size"
    page.wait_for_function(f"{colours} > 3")
    slider = page.get_by_role("slider")
    expect(slider).to_be_in_viewport()
    slider.press("Home")
    page.wait_for_function(f"{colours} === 1")
