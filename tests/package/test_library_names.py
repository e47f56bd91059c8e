"""Every name that we take from NumPy or SciPy exists in the installed one.

This reaches code that no quick test runs. It matters under tests/lowest, with the oldest libraries.
"""

import ast
import importlib
import pkgutil
from functools import reduce
from pathlib import Path

import numpy as np

import rsfrank

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [
    path
    for folder in ("user", "book", "docs", "benchmarks", "tests")
    for pattern in ("*.py", "SConstruct")
    for path in (ROOT / folder).rglob(pattern)
    if path.is_file() and ".peers" not in path.parts  # the benchmark installs other packages there
]
OPTIONAL = {"rsf", "distributed", "dask", "cloudpickle", "xarray", "ipywidgets"}


def is_missing(node):
    if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(("scipy", "numpy")):
        module = __import__(node.module, fromlist=[alias.name for alias in node.names])
        return not all(hasattr(module, alias.name) for alias in node.names)
    if not isinstance(node, ast.Attribute):
        return False
    names = []
    while isinstance(node, ast.Attribute):
        names, node = [node.attr, *names], node.value
    if isinstance(node, ast.Name) and node.id == "np":
        return reduce(lambda owner, name: getattr(owner, name, np), names, np) is np
    return names[-1] == "mT" and not hasattr(np.ndarray, "mT")


def test_the_names_exist():
    missing = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text()))
        if is_missing(node)
    ]
    assert missing == []


def test_a_name_that_does_not_exist_is_found():
    assert is_missing(ast.parse("np.linalg.no_such_thing", mode="eval").body)
    assert is_missing(ast.parse("from scipy.fft import no_such_thing").body[0])


def test_every_module_imports():
    # rsfrank.proj starts a project as it is imported, so the tests of flows cover it.
    for module in pkgutil.iter_modules(rsfrank.__path__):
        if module.name not in ("proj", "madagascar"):
            package = importlib.import_module(f"rsfrank.{module.name}")
            paths = getattr(package, "__path__", [])
            for inner in pkgutil.walk_packages(paths, f"{package.__name__}."):
                try:
                    importlib.import_module(inner.name)
                except ModuleNotFoundError as error:
                    assert error.name in OPTIONAL
