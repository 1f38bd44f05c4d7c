"""Run the Dockerfile's own install, start and health commands without a Docker engine.

    python .ci/replay_dockerfile.py PYTHON FOLDER

PYTHON stands in for the base image's, and the image's folders are made under FOLDER. What comes
before USER needs root and is left out. The server listens on loopback only.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from string import Template

from serving import on_loopback, see_tabs, serving

CHECKOUT = Path(__file__).resolve().parents[1]


def instructions(root: Path) -> list[list[str]]:
    text = (CHECKOUT / "Dockerfile").read_text().replace("\\\n", " ")
    text = re.sub(r"(?<![\w/])(/opt/spp|/data)\b", lambda match: f"{root}{match[1]}", text)
    steps = [line.split(maxsplit=1) for line in text.splitlines() if re.match("[A-Z]", line)]
    return steps[[word for word, _ in steps].index("USER") + 1 :]


def copy_context(destination: Path) -> None:
    """Copy what .dockerignore lets through."""
    destination.mkdir(parents=True)
    for name in re.findall(r"^!(.+)", (CHECKOUT / ".dockerignore").read_text(), re.MULTILINE):
        if (CHECKOUT / name).is_dir():
            skipped = shutil.ignore_patterns("__pycache__")
            shutil.copytree(CHECKOUT / name, destination / name, ignore=skipped)
        else:
            shutil.copy(CHECKOUT / name, destination)


def compiled(environment: dict[str, str]) -> set[Path]:
    return set(Path(environment["NUMBA_CACHE_DIR"]).rglob("*.nbc"))


def main(python: Path, root: Path) -> None:
    (root / "bin").mkdir(parents=True)
    (root / "bin/python").symlink_to(python.resolve())
    environment = os.environ | {"PATH": f"{root / 'bin'}:{os.environ['PATH']}"}

    def shell(command: str) -> None:
        subprocess.run(command, shell=True, check=True, cwd=root, env=environment)

    steps = instructions(root)
    for word, rest in steps:
        if word == "ENV":
            pairs = (pair.split("=", 1) for pair in shlex.split(rest))
            environment |= {name: Template(text).substitute(environment) for name, text in pairs}
        elif word == "COPY":
            copy_context(Path(rest.split()[-1]))
        elif word == "RUN":
            shell(rest)
        elif word == "VOLUME":
            Path(rest).mkdir()
        elif word not in ("EXPOSE", "HEALTHCHECK", "CMD"):
            raise NotImplementedError(f"no replay of {word}")

    built, last = compiled(environment), dict(steps)
    environment |= on_loopback()
    with serving(json.loads(last["CMD"]), environment, root) as address:
        shell(last["HEALTHCHECK"].split("CMD", 1)[1])
        see_tabs(address)
    late = sorted(path.name for path in compiled(environment) - built)
    assert built and not late, f"kernels were not compiled at build time: {late}"
    print("The Dockerfile's commands install and start spp.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
