"""Imports run one way, as docs/architecture.md draws them."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[2] / "user" / "rsfrank"

# Each part may import from the lines below it.
LAYERS = [
    {"proj", "madagascar", "launch"},
    {"programs"},
    {"plugin"},
    {"api"},
    {"cli", "plot", "prestack"},
    {"io"},
    {"baselines", "coherent", "synth"},
    {"auto"},
    {"fill"},
    {"qc"},
    {"local"},
    {"engine"},
    {"methods"},
    {"linalg"},
    {"params"},
    {"errors", "version"},
    {"nulls"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}
COMPILED = {"linalg._kernel"}


def imports(nodes):
    for node in nodes:
        names = []
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        for name in names:
            if name.startswith("rsfrank."):
                name = name.removeprefix("rsfrank.")
                yield name if name in {*MODULES, *COMPILED} else name.rpartition(".")[0] or name


def test_each_part_imports_only_from_lower_layers():
    upward = [
        (module, imported)
        for module, path in MODULES.items()
        for imported in imports(ast.walk(ast.parse(path.read_text())))
        if (own := module.split(".")[0]) != (other := imported.split(".")[0])
        and DEPTH[other] <= DEPTH[own]
    ]
    assert upward == []


def test_the_engine_plans_then_filters_then_runs():
    order = ["planning", "filtering", "running"]
    for module, path in MODULES.items():
        if module.startswith("engine."):
            later = tuple(
                f"engine.{part}" for part in order[order.index(module.split(".")[1]) + 1 :]
            )
            found = imports(ast.walk(ast.parse(path.read_text())))
            assert [name for name in found if name.startswith(later)] == []


def circle(sources):
    """Modules that import each other in a ring, or None.

    Imports inside functions and under TYPE_CHECKING count: they hide a circle, and do not break it.
    """
    graph = {name: set(imports(ast.walk(ast.parse(source)))) for name, source in sources.items()}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other():
    assert circle({name: path.read_text() for name, path in MODULES.items()}) is None


@pytest.mark.parametrize("hiding_place", ["if TYPE_CHECKING:", "def late():"])
def test_a_hidden_circle_is_seen(hiding_place):
    sources = {
        "cli.program": "from rsfrank.cli.call import Call",
        "cli.call": f"{hiding_place}\n    from rsfrank.cli.program import Program",
    }
    assert set(circle(sources)) == set(sources)


def test_the_functions_load_without_optional_or_heavy_libraries():
    code = "import sys; from rsfrank import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"xarray", "matplotlib", "distributed", "typing_extensions"} & set(loaded)


@pytest.mark.parametrize("name", ["mssa", "drr", "odrr", "autorank", "rpca"])
def test_a_filter_starts_without_heavy_libraries(name):
    code = f"import sys, rsfrank.programs.{name}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "matplotlib", "segyio", "distributed", "SCons", "tqdm"} & set(loaded)
