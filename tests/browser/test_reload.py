import http.server
import re
import sqlite3
import threading
import urllib.request
from contextlib import closing

import pytest
from browser_helpers import pick, press, settled, upload
from playwright.sync_api import expect
from sweep_helpers import compute

from spp.sweep import Plan

TRAINS = b"from,to,km\nA,B,20\nB,C,10\nC,D,30\n"
READ = "trains.csv: 4 nodes and 3"


def test_an_upload_survives_is_shared_and_is_deleted(open_page, server):
    page = open_page("tab=network&graph=karate&runs=2")
    upload(page, "empty.csv", b"")
    expect(page.get_by_text("That file is empty")).to_be_visible()
    upload(page, "trains.csv", TRAINS)
    page.get_by_label("Directed", exact=True).first.click()
    expect(page.get_by_text(f"{READ} arcs")).to_be_visible()
    upload(page, "broken.gml", b"graph [")
    expect(page.get_by_text("broken.gml was not read")).to_be_visible()
    expect(page.get_by_text(READ)).to_have_count(0)

    page.context.clear_cookies()  # as in a frame on a server without TLS
    page.reload()
    expect(page.get_by_text(f"{READ} arcs")).to_be_visible()
    press(page, "Share by link")
    link = page.get_by_text(f"{server.url}?tab=network&network=").inner_text()
    guest = open_page(link.split("?")[1])
    expect(guest.get_by_text(f"{READ} arcs")).to_be_visible()
    expect(guest).to_have_url(re.compile(link[-40:]))

    before = set(server.data_dir.rglob("index.json"))
    press(page, "Delete your upload")
    press(page, "Delete")
    expect(page.get_by_text("Bring your own network")).to_be_visible()
    # The disk is used on a thread.
    settled(page, lambda: [path for path in before if not path.exists()], bool)
    guest.reload()
    expect(guest.get_by_text("no longer shared")).to_be_visible()
    assert len(before - set(server.data_dir.rglob("index.json"))) == 1


@pytest.fixture
def course(server):
    """The address of a page on another site, with the dashboard in a frame."""
    source = f"{server.url}?tab=network&graph=upload&runs=2"

    class Page(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<iframe src="{source}" width=1200 height=680></iframe>'.encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Page) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield f"http://localhost:{site.server_port}/"
        site.shutdown()


def test_ownership_survives_in_another_sites_frame(open_page, course):
    page = open_page(url=course)
    frame = page.frame_locator("iframe")
    upload(frame, "trains.csv", TRAINS)
    expect(frame.get_by_text(READ)).to_be_visible()
    page.reload()
    expect(frame.get_by_text(READ)).to_be_visible()


def test_back_and_forward_move_between_tabs_and_the_link_has_the_lesson(open_page):
    page = open_page("tab=live&graph=karate&budgets=2")
    press(page, "Tour")
    page.get_by_role("button", name=re.compile(r"^2\. ")).click()
    expect(page).to_have_url(re.compile("tab=step.*lesson=tied-paths"))
    press(page, "Next demand")
    expect(page).to_have_url(re.compile("step=1&"))

    page.reload()
    expect(page.get_by_text("Notice.")).to_be_visible()
    expect(page.get_by_label("Demand t")).to_have_value("1")
    page.evaluate("history.back()")
    expect(page.get_by_text("78 edges. Done")).to_be_visible()
    expect(page.get_by_role("textbox", name="Budgets C")).to_have_value("2")
    page.evaluate("history.forward()")
    expect(page.get_by_role("button", name="Next demand")).to_be_visible()
    expect(page).to_have_url(re.compile("tab=step.*step=1&"))

    # Back before the server has answered a click: the address and the page must still agree.
    page.get_by_role("tab", name="Network").evaluate("tab => { tab.click(); history.back() }")
    page.wait_for_timeout(1000)
    page.wait_for_function("""() => {
        const {active, items} = Bokeh.index.query_one((view) => view.model.data?.items).model.data
        const title = items[active].label ?? items[active]
        return location.search.includes(`tab=${title.toLowerCase()}&`)
    }""")


def test_a_locked_store_freezes_nothing(open_page, server, tmp_path):
    server.data_dir.mkdir(exist_ok=True)
    store = server.data_dir / "locked"
    compute(Plan("64, 128", 2, 3), made := tmp_path / "made")
    try:
        with closing(sqlite3.connect(made)) as other_program:
            other_program.execute("BEGIN EXCLUSIVE")
            made.rename(store)  # locked before the server can have read it
            page = open_page("tab=exponents")
            pick(page, "Sweep", "Shared: locked")
            expect(page.get_by_text("by another program").first).to_be_visible()
            with urllib.request.urlopen(server.url.replace("/app", "/health"), timeout=30) as reply:
                assert reply.status == 200
        expect(page.get_by_text("C = 2").first).to_be_visible()
        page.close()
    finally:
        store.unlink()
