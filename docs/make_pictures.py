"""Redraws docs/pictures, which is committed: run `./run pictures`, or this file.

Each picture comes from the blocks of the page that shows it, or from the book. It is then made
small, so that all of them stay under 3 MB. Given the names of pages, it redraws only what their
blocks write, and needs no fetched data.
"""

import io
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from examples import examples, pictures
from PIL import Image

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PAGES = [ROOT / "README.md", *DOCS.glob("*.md"), *ROOT.glob("book/course/*/*.md")]
TOTAL_BYTES = 2_800_000
WIDTHS = range(1100, 500, -40)  # in pixels: the widest that fits the total is used
GREYS, COLOURS = 24, 128


def run(command: list[str], folder: Path) -> str:
    """Runs a command with our programs on the PATH. Its output is shown only if it fails."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    result = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path, "DATAPATH": "./"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}make_pictures.py: {command[-1]} failed")
    return result.stdout


def from_blocks(page: Path) -> dict[str, Image.Image]:
    names = [name for name in pictures(page) if not name.startswith("book/")]
    with tempfile.TemporaryDirectory() as folder:
        for example in examples(page) if names else ():
            if not example.needs_madagascar:
                run(["bash", "-c", example.command], Path(folder))
        return {name: load(Path(folder, name)) for name in names}


def from_book() -> dict[str, Image.Image]:
    names = {name for page in PAGES for name in pictures(page) if name.startswith("book/")}
    files = {name: ROOT / Path(name).parent / "Fig" / Path(name).name for name in sorted(names)}
    jobs = os.environ.get("JOBS", str(os.cpu_count() or 1))
    # The captions speak of recorded data, so models must not stand in for them.
    run(["scons", "-Q", "-j", jobs, "recorded=y", *map(str, files.values())], ROOT)
    return {name: load(file) for name, file in files.items()}


def load(file: Path) -> Image.Image:
    if not file.is_file():
        sys.exit(f"make_pictures.py: a page shows {file.name}, but none of its blocks writes that")
    with Image.open(file) as picture:
        return picture.convert("RGB")


def small(picture: Image.Image, width: int) -> bytes:
    picture = picture.copy()
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    count = COLOURS if picture.convert("HSV").getextrema()[1][1] else GREYS
    # Unlike the default method, this one keeps the colours of thin lines.
    few = picture.quantize(count, Image.Quantize.MAXCOVERAGE, 2, dither=Image.Dither.NONE)
    stream = io.BytesIO()
    few.save(stream, "PNG", optimize=True)
    return stream.getvalue()


def main() -> None:
    pages = [Path(name) for name in sys.argv[1:]]
    drawn = {} if pages else from_book()
    for page in pages or PAGES:
        drawn |= from_blocks(page)
    for width in WIDTHS:
        files = {name: small(picture, width) for name, picture in drawn.items()}
        if (total := sum(map(len, files.values()))) <= TOTAL_BYTES:
            break
    if not pages:
        shutil.rmtree(DOCS / "pictures", ignore_errors=True)
    for name, content in files.items():
        file = DOCS / "pictures" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    print(f"{len(files)} pictures, {width} pixels wide, {total / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
