import re

from browser_helpers import place_of, press
from playwright.sync_api import expect

from spp.graphs.flights import us_flights


def shows(page, layer, rows):
    source = f"Bokeh.documents[0].get_model_by_name('step {layer}')"
    page.wait_for_function(f"({source}?.get_length() ?? 0) === {rows}")


def sentence(page):
    return page.locator("p[role=status]")


def test_a_demand_plays_and_keys_and_clicks_move_on(open_page):
    page = open_page("tab=step&graph=tied&speed=0.5")
    shows(page, "edges", 17)
    press(page, "Next demand")
    expect(sentence(page)).to_contain_text("asks for a trip from O to D")
    shows(page, "tied paths", 8)
    expect(sentence(page)).to_contain_text("one of 2 tied shortest paths, of length 4")
    shows(page, "path gone", 4)
    shows(page, "used edges", 4)
    shows(page, "so far 0", 6)

    page.keyboard.press("ArrowLeft")
    shows(page, "used edges", 0)
    for place in [place_of(page, node) for node in (8, 13)]:
        page.mouse.click(*place)
    expect(sentence(page)).to_contain_text(re.compile("Demand 1.* from h to m"))
    page.keyboard.press("ArrowRight")
    expect(sentence(page)).to_contain_text(re.compile("Demand 2.* was "))

    page.wait_for_url(re.compile("clicked=1-8-13.*step=2"))
    again = open_page(page.url.partition("?")[2])
    expect(sentence(again)).to_have_text(sentence(page).inner_text())


def test_the_airline_map_plays_and_pauses_within_the_window(open_page):
    page = open_page("speed=16")
    shows(page, "edges", 3017)
    for part in (
        *page.locator(".bk-Canvas").all(),
        sentence(page),
        page.get_by_role("button", name="Next served", exact=True),
    ):
        expect(part).to_be_in_viewport(ratio=0.99)
    press(page, "Play")
    expect(sentence(page)).to_contain_text(re.compile(r"Demand ([3-9]|\d\d)"))
    press(page, "Pause")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    expect(sentence(page)).to_contain_text(" was ")
    paused = sentence(page).inner_text()
    page.wait_for_timeout(700)
    assert sentence(page).inner_text() == paused


def test_the_first_screen_offers_the_tour_whose_lessons_need_no_scrolling(open_page):
    page = open_page("tab=step&graph=tied")
    press(page, "take the tour.")
    shows(page, "edges", 78)
    press(page, "5. Why no limit breaks abruptly")
    expect(sentence(page)).to_contain_text("With 50.0% of the edges used up")
    expect(page.get_by_text("hundred times likelier")).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_role("textbox", name="Seed")).to_be_hidden()
    for name in ("Damage", "Drop at ∞", "New seed"):
        expect(page.get_by_role("button", name=name, exact=True)).to_be_in_viewport(ratio=0.99)
    page.wait_for_function("""() => ["step", "second"].reduce((area, name) => {
      const {el} = Bokeh.index.query_one((view) => view.model.name === `${name} picture`)
      return area + el.offsetWidth * el.offsetHeight
    }, 0) > innerWidth * innerHeight / 2""")


def test_two_budgets_play_together_and_scrubbing_back_gives_the_same_picture(open_page):
    page = open_page("graph=erdos-renyi&nodes=200&mode=pair&at=0.5&speed=8&future=0")
    nodes = "Bokeh.documents[0].get_model_by_name('second nodes').data"
    shows(page, "edges", 200)
    shows(page, "now 0", 1)
    shows(page, "whole run 0", 0)
    halfway = page.evaluate(nodes)
    press(page, "Play")
    page.wait_for_url(re.compile("at=1&"))
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    assert page.evaluate(nodes) != halfway
    page.get_by_role("slider", name="Position").fill("0.5")
    page.wait_for_url(re.compile(r"at=0\.5&"))
    page.wait_for_function(f"(x) => String({nodes}.x) === String(x)", arg=halfway["x"])
    assert page.evaluate(nodes) == halfway
    page.get_by_label("Where the damage falls").click()
    expect(page.get_by_text("Likeliest edge: 0.5% (exact)")).to_be_visible()
    press(page, "Drop at 1")
    expect(sentence(page)).to_contain_text(re.compile("Largest drop at C = 1.* asks for"))


def test_the_labels_of_an_upload_stay_text(open_page):
    page = open_page("graph=tied")
    page.get_by_role("tab", name="Network").click()
    rows = b"source,target\n<b>x</b>,=1+1\n=1+1,Bern\n"
    upload = {"name": "mine.csv", "mimeType": "text/csv", "buffer": rows}
    page.get_by_role("button", name="Upload a network").set_input_files(upload)
    expect(page.get_by_text("mine.csv: 3 nodes")).to_be_visible()
    page.get_by_role("tab", name="Step").click()
    shows(page, "nodes", 3)
    page.mouse.click(*place_of(page, 0))
    expect(sentence(page)).to_contain_text("Origin: <b>x</b>.")
    expect(page.locator(".bk-Tooltip")).to_contain_text("<b>x</b>")


def test_the_network_comes_first_and_stays_put_and_tex_comes_later(open_page):
    open_page().close()  # its run is shared now
    page = open_page()
    page.add_init_script("""window.seen = new Set()
      const watch = () => {
        const model = (name) => window.Bokeh?.documents[0]?.get_model_by_name(`step ${name}`)
        const picture = model("nodes")?.get_length() && Bokeh.index.find_one(model("picture"))
        if (picture && picture.el.isConnected) {
          const {x, y, width, height} = picture.el.getBoundingClientRect()
          window.first ??= {has_plots: model("so far 0") != null}
          seen.add([x, y, width, height].join())
        }
        requestAnimationFrame(watch)
      }
      watch()""")
    page.reload()
    page.get_by_role("tab", name="Live").wait_for()
    shows_plots = "Bokeh.documents[0].get_model_by_name('step whole run 0')?.get_length() > 0"
    page.wait_for_function(shows_plots)
    page.get_by_role("button", name="Next demand").wait_for()
    assert page.evaluate("[first.has_plots, [...seen].length]") == [False, 1]
    tex = "Bokeh.require('models/text/providers').default_provider.MathJax != null"
    assert not page.evaluate(tex)
    page.get_by_role("tab", name="Live").click()
    page.wait_for_function(tex)


def test_a_control_that_is_drawn_late_does_not_send_back_an_old_value(open_page):
    page = open_page("graph=karate")
    switch = page.get_by_label("Where the damage falls")
    switch.wait_for()
    written = page.evaluate("""async () => {
      const {data} = [...Bokeh.documents[0].all_models].find((model) => (
        model.data?.label === "Where the damage falls")), written = []
      data.document.on_change((event) => event.sync && event.model === data && written.push(event))
      for (let value = 1; value <= 21; value++) {
        data.setv({value: value % 2 === 1}, {sync: false, check_eq: false})  // as the server does
        await new Promise((done) => {
          const channel = new MessageChannel()
          channel.port1.onmessage = done
          channel.port2.postMessage(0)
        })
      }
      return written.map((event) => event.value)
    }""")
    expect(switch).to_be_checked()
    assert written == []


def test_a_timetable_plays_on_its_diagram_and_drains_in_the_film(open_page):
    page = open_page("lesson=timetable")
    diagram = "(name) => Bokeh.documents[0].get_model_by_name(`diagram ${name}`)?.data"
    page.wait_for_function(f"({diagram})('legs')?.x0.length === 1000")
    expect(page.get_by_text("have flown, not")).to_be_in_viewport(ratio=0.99)
    for place in [
        place_of(page, node) for node in us_flights().indices_of(["SEA", "MIA"]).tolist()
    ]:
        page.mouse.click(*place)
    expect(sentence(page)).to_contain_text(re.compile("Demand 1, from SEA to .* was booked"))
    tags = page.evaluate(diagram, "tags")["label"]
    assert "–".join(tags[:2]) in sentence(page).inner_text() and "11 left" in tags
    assert any("11 of 12 seats left" in text for text in page.evaluate(diagram, "legs")["about"])

    press(page, "Whole run")
    expect(sentence(page)).to_contain_text("1,000 legs with 12,000 seats")
    page.get_by_role("slider", name="Position").fill("0.5")
    expect(sentence(page)).to_contain_text("% of the legs full")
    full = round(10 * float(re.findall(r"[\d.]+", sentence(page).inner_text())[0]))
    page.wait_for_function(f"({diagram})('full legs')?.x0.length === {full}")
