"""Use the spp that is installed in an environment as a stranger would: elsewhere, read-only.

python .ci/check_install.py ENVIRONMENT
"""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from serving import on_loopback, see_tabs, serving

# Root obeys file permissions only without this capability.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]

LIBRARY = """
import importlib.util, os, sys
import spp, spp.paths, spp.sweep
assert spp.__file__.startswith(sys.prefix), spp.__file__
assert importlib.util.find_spec("app") is None, "a top-level package called app is installed"
assert not {"panel", "bokeh", "holoviews"} & set(sys.modules), "the library loads the web stack"
assert {"1", "2", "3", "inf"} <= set(spp.sweep.load(spp.paths.BUNDLED_SWEEP).budgets)
assert not os.access(spp.__path__[0], os.W_OK)
"""


@contextmanager
def protected(folder: Path) -> Iterator[None]:
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)


def check(installed: Path, home: Path) -> None:
    own = ("SPP_", "NUMBA_", "XDG_", "PYTHON")
    environment = {name: text for name, text in os.environ.items() if not name.startswith(own)}
    environment |= {"HOME": str(home), **on_loopback()}
    user = AS_A_USER if os.geteuid() == 0 else []

    def run(program: str, *arguments: str) -> str:
        command = [*user, str(installed / "bin" / program), *arguments]
        return subprocess.check_output(command, cwd=home, env=environment, text=True)

    run("python", "-c", LIBRARY)
    run("spp", "run", "--nodes", "1000", "--budget", "3", "--seed", "1", "--out", "run.csv")
    assert len((home / "run.csv").read_text().splitlines()) > 2000
    report = run("spp", "sweep", "--sizes", "2^8..2^10", "--runs", "20", "--out", "sweep.sqlite")
    assert "(60 in all)" in report, report
    with serving([*user, str(installed / "bin/spp"), "serve"], environment, home) as address:
        see_tabs(address)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environment", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, protected(options.environment):
        check(options.environment.absolute(), Path(home))
    print("spp run, spp sweep and spp serve work.")


if __name__ == "__main__":
    main()
