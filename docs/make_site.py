"""Builds the manual as a site in build/manual: run `./run manual`, or this file.

It writes a page for each Python function, and runs Sphinx with warnings as errors. conf.py has
Sphinx's settings.
"""

import inspect
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import rsfrank

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
SITE = ROOT / "build/manual"
# The sections of the function reference, by the modules that their names come from.
SECTIONS = {
    "Filters": ("rsfrank.api.filters",),
    "Reconstruction and separation": ("rsfrank.api.reconstruction",),
    "Files": ("rsfrank.io",),
    "Quality control": ("rsfrank.api.quality", "rsfrank.api.inside"),
    "Models and noise": ("rsfrank.api.models",),
    "Baselines": ("rsfrank.api.baselines",),
    "Methods of your own": ("rsfrank.methods", "rsfrank.linalg", "rsfrank.plugin", "rsfrank.cli"),
    "Errors and warnings": ("rsfrank.errors",),
    "Other functions": ("rsfrank",),
}


def write_function_reference() -> None:
    """Lists every public name. Sphinx then makes a page for each from its docstring."""
    public = {f"rsfrank.{name}": getattr(rsfrank, name) for name in rsfrank.__all__}
    public |= {f"rsfrank.io.{name}": getattr(rsfrank.io, name) for name in rsfrank.io.__all__}
    left = {name: each for name, each in public.items() if callable(each)}
    lines = ["Function reference", "=" * 18, "", "See also :doc:`../api`.", ""]
    for title, modules in SECTIONS.items():
        names = [name for name, each in left.items() if each.__module__.startswith(modules)]
        names.sort(key=lambda name: (inspect.isclass(left[name]), name))
        if names:
            lines += [title, "-" * len(title), "", ".. autosummary::", "   :toctree:"]
            lines += ["   :nosignatures:", "", *(f"   {name}" for name in names), ""]
        left = {name: each for name, each in left.items() if name not in names}
    shutil.rmtree(DOCS / "functions", ignore_errors=True)
    (DOCS / "functions").mkdir()
    (DOCS / "functions/index.rst").write_text("\n".join(lines))


def main() -> None:
    write_function_reference()
    shutil.rmtree(SITE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as cache:
        options = ["-q", "-W", "--keep-going", "-j", "auto", "-c", str(DOCS), "-d", cache]
        if subprocess.call([sys.executable, "-m", "sphinx", *options, str(ROOT), str(SITE)]):
            sys.exit("make_site.py: Sphinx failed")
    shutil.copy(SITE / "README.html", SITE / "index.html")
    print(f"Manual: {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
