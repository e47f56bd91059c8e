"""Builds the manual as a site in build/manual: run `./run manual`, or this file.

It makes the pictures, writes a page for each Python function, and runs Sphinx with warnings as
errors. conf.py has Sphinx's settings.
"""

import argparse
import inspect
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from examples import examples, pictures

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


def run(command: list[str], folder: Path, what: str) -> None:
    """Runs a command with our programs on the PATH. Its output is shown only if it fails."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    # Several commands run at once, so each gets one thread.
    settings = {"PATH": path, "DATAPATH": "./", "OMP_NUM_THREADS": "1"}
    result = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}make_site.py: {what} failed")


def draw_page(page: Path) -> None:
    """Runs the blocks of a page, and keeps the pictures that it shows."""
    with tempfile.TemporaryDirectory() as folder:
        for example in examples(page):
            if not example.needs_madagascar:
                run(["bash", "-c", example.command], Path(folder), f"an example in {page.name}")
        for name in pictures(page):
            if not Path(folder, name).is_file():
                sys.exit(f"make_site.py: {page.name} shows {name}, but no block of it writes that")
            shutil.copy(Path(folder, name), DOCS / "pictures")


def draw_lessons() -> None:
    """Builds the lessons' figures as a part of the book, which may have built them already."""
    folders = sorted(str(file.with_name("Fig")) for file in ROOT.glob("book/course/*/SConstruct"))
    run(["scons", "-Q", "-j", str(os.cpu_count() or 1), *folders], ROOT, "a lesson")


def draw_pictures() -> None:
    shutil.rmtree(DOCS / "pictures", ignore_errors=True)
    (DOCS / "pictures").mkdir()
    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(draw_page, page) for page in DOCS.glob("*.md") if pictures(page)]
        for job in [*jobs, pool.submit(draw_lessons)]:
            job.result()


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--text", action="store_true", help="keep the pictures of the last build")
    if not parser.parse_args().text:
        draw_pictures()
    write_function_reference()
    shutil.rmtree(SITE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as cache:
        options = ["-q", "-W", "--keep-going", "-j", "auto", "-c", str(DOCS), "-d", cache]
        run([sys.executable, "-m", "sphinx", *options, str(ROOT), str(SITE)], ROOT, "Sphinx")
    shutil.copy(SITE / "README.html", SITE / "index.html")
    print(f"Manual: {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
