"""The course's notebook, run in a real kernel with its slider moved."""

import json
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import rsfrank
from reference import snr, untiled

NOTEBOOK = Path(__file__).resolve().parents[2] / "book/course/tour.ipynb"
RANKS = (1, 3, 12)

# Moves a widget, and catches in the kernel what the notebook then prints and draws.
RECORD = """
import contextlib, hashlib, io, json
from unittest import mock
seen = []
def record(move):
    text, picture = io.StringIO(), io.BytesIO()
    def show():
        plt.savefig(picture, format="raw")
        plt.close()
    with contextlib.redirect_stdout(text), mock.patch.object(plt, "show", show):
        exec(move, globals())
    seen.append((text.getvalue(), hashlib.sha256(picture.getvalue()).hexdigest()))
"""


def test_it_is_stored_without_outputs():
    notebook = nbformat.read(NOTEBOOK, 4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def dense_snr(clean, noisy, rank):
    settings = {**untiled(noisy), "leakcheck": False}
    filtered = rsfrank.mssa(noisy, 0.004, rank=rank, fmax=70, solver="dense", **settings)
    return snr(filtered, clean)


def test_it_runs_and_the_slider_filters_again(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("DATAPATH", "./")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, 4)
    moves = [*(f"rank.value = {rank}" for rank in RANKS), "method.value = 'odrr'"]
    added = [RECORD, *(f"record({move!r})" for move in moves)]
    save = "np.savez('cubes', clean=clean, noisy=noisy); print(json.dumps(seen))"
    notebook.cells += map(nbformat.v4.new_code_cell, [*added, save])
    client = NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}})
    # When it also answers for the Output widget, the client at times misses a cell's reply.
    client.comm_open_handlers.clear()
    client.execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    [sheet] = [cell for cell in notebook.cells if cell.source.startswith("rsfrank.qc_sheet")]
    assert [output for output in sheet.outputs if "image/png" in output.data]
    seen = json.loads("".join(output.text for output in notebook.cells[-1].outputs))
    shown = [re.fullmatch(r"(.+): (\S+) dB\n", text).groups() for text, _ in seen]
    titles, (*plain, damped) = [title for title, _ in shown], [float(db) for _, db in shown]
    assert titles == [*(f"mssa at rank {rank}" for rank in RANKS), "odrr at rank 12"]
    with np.load(tmp_path / "cubes.npz") as cubes:
        expected = [dense_snr(cubes["clean"], cubes["noisy"], rank) for rank in RANKS]
    assert plain == pytest.approx(expected, abs=0.02)
    assert plain[0] < plain[1] > plain[2] < damped
    assert len({figure for _, figure in seen}) == len(moves)
