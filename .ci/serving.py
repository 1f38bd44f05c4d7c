"""Starting a dashboard on loopback, seeing it work, and ending it."""

import shutil
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

START_SECONDS = 120


def on_loopback() -> dict[str, str]:
    """The variables that put a server on a free port of this machine alone."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return {"SPP_ADDRESS": "127.0.0.1", "SPP_PORT": str(probe.getsockname()[1])}


@contextmanager
def serving(command: list[str], environment: dict[str, str], folder: Path) -> Iterator[str]:
    """Yield the address of a server that answers; afterwards it must end cleanly on SIGTERM."""
    address, log = f"http://127.0.0.1:{environment['SPP_PORT']}", folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _answers(f"{address}/health"):
            assert server.poll() is None and time.monotonic() < deadline, "no server came up"
            time.sleep(0.2)
        yield address
        server.terminate()
        server.wait(30)
        assert "Traceback" not in log.read_text(), "the server logged an error"
    except BaseException:
        print(log.read_text())
        raise
    finally:
        server.kill()


def _answers(address: str) -> bool:
    with suppress(OSError), urllib.request.urlopen(address, timeout=10):
        return True
    return False


def see_tabs(address: str) -> None:
    """Open the tabs that need the assets and the bundled sweep, and wait for their plots."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for tab in ("step", "collapse"):
            page = browser.new_page()
            page.set_default_timeout(1000 * 2 * START_SECONDS)  # A first start compiles.
            page.goto(f"{address}/app?tab={tab}")
            page.locator(".bk-Canvas:visible").first.wait_for()
        page.get_by_text("Bundled sweep").first.wait_for()
        browser.close()
