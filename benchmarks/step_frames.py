"""Frames a second of the Step tab's animation in Chromium, and how soon Pause and a step answer.

Start the dashboard, then: python -m benchmarks.step_frames http://127.0.0.1:5006/app
"""

import statistics

import click
from playwright.sync_api import Page

from .browsing import chromium

NETWORKS = {
    "Erdős–Rényi, 200 nodes": "graph=erdos-renyi&nodes=200",
    "US airlines, 352 nodes": "graph=airlines",
    "Erdős–Rényi, 2,000 nodes": "graph=erdos-renyi&nodes=2000",
}
SECONDS = 10
REPEATS = 5

# Counts the network's real repaints, over all of Play: its rests and round trips too.
_FRAMES = """async (seconds) => {
  const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name("step picture"))
  let frames = 0
  view.repainted.connect(() => frames++)
  await new Promise((done) => setTimeout(done, 1000 * seconds))
  return frames / seconds
}"""
# Milliseconds from a click on a button until an element's text is no longer the same.
_ANSWER = """(button, watched) => new Promise((done) => {
  const text = watched.textContent, began = performance.now()
  new MutationObserver(() => watched.textContent !== text && done(performance.now() - began))
    .observe(watched, {childList: true, characterData: true, subtree: true})
  button.click()
})"""


def measure(page: Page) -> tuple[float, float, float]:
    sentence = page.locator("p[role=status]", has_text="Demand")
    play, pause, forward = (
        page.get_by_role("button", name=name, exact=True)
        for name in ("Play", "Pause", "Next demand")
    )
    page.get_by_text("The network is intact").wait_for(timeout=120_000)
    play.click()
    frames = page.evaluate(_FRAMES, SECONDS)
    pauses, steps = [], []
    for _ in range(REPEATS):
        pauses.append(pause.evaluate(_ANSWER, pause.element_handle()))
        page.wait_for_timeout(500)
        steps.append(forward.evaluate(_ANSWER, sentence.element_handle()))
        play.click()
        page.wait_for_timeout(700)
    return frames, statistics.median(pauses), statistics.median(steps)


@click.command(help=__doc__)
@click.argument("url")
def main(url: str) -> None:
    click.echo("| Network | Frames a second | Pause (ms) | Step (ms) |\n|---|---|---|---|")
    with chromium() as browser:
        for name, query in NETWORKS.items():
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(f"{url}?tab=step&{query}")
            click.echo(f"| {name} | {' | '.join(f'{value:.0f}' for value in measure(page))} |")
            page.close()


if __name__ == "__main__":
    main()
