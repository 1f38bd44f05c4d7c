"""Imports run one way, and the library stays apart from the web stack."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import spp

ROOT = Path(spp.__file__).parent
WEB = {"app", "bokeh", "holoviews", "panel", "panel_material_ui", "param", "tornado"}
# A part of spp may import only those on earlier lines.
LAYERS = [
    "checks jit paths wording",
    "radix",
    "engine graphs latex settings",
    "model",
    "drawing files",
    "sweep",
    "scaling",
    "report",
    "cli",
    "__init__ __main__",
]
HEIGHT = {part: height for height, line in enumerate(LAYERS) for part in line.split()}


def is_module(name):
    path = ROOT.parent.joinpath(*name.split("."))
    return path.is_dir() or path.with_suffix(".py").is_file()


def imports():
    """Each module of spp, with the dotted names that it imports anywhere in its source."""
    for path in ROOT.rglob("*.py"):
        parts = path.relative_to(ROOT.parent).with_suffix("").parts
        names = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                members = (f"{origin}.{alias.name}" for alias in node.names)
                names |= {member if is_module(member) else origin for member in members}
        yield ".".join(parts), names


def test_each_part_imports_only_lower_ones():
    upward = []
    for module, names in imports():
        part = module.split(".")[1]
        for name in names:
            package, other, *_ = f"{name}.__init__".split(".")
            if package == "spp" and other != part and HEIGHT[other] >= HEIGHT[part]:
                upward.append((module, name))
    assert not upward


def test_modules_form_no_circle():
    graph = {module.removesuffix(".__init__"): names for module, names in imports()}
    order = list(TopologicalSorter(graph).static_order())  # raises CycleError
    assert order.index("spp.model.run") < order.index("spp.model.simulation")


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [("spp", WEB | {"openpyxl", "pandas", "pyarrow"}), ("spp.sweep, spp.scaling.collapse", WEB)],
)
def test_importing_loads_nothing_unwanted(modules, unwanted):
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not unwanted.intersection(loaded)
