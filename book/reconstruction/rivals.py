"""The usual ways to make new traces along a line, as functions and as a program."""

import dataclasses
import sys

import numpy as np

import rsfrank
from rsfrank.cli import Param, Program


def linear(traces, positions, wanted):
    """Each wanted trace is a weighted mean of the recorded ones on either side of it."""
    order = np.argsort(positions)
    return np.transpose([np.interp(wanted, positions[order], row) for row in traces[order].T])


def binned(traces, positions, wanted):
    """Traces moved to the nearest of the evenly spaced `wanted`, and the empty bins filled in."""
    bins = np.rint((positions - wanted[0]) / (wanted[1] - wanted[0]))
    members = bins == np.arange(len(wanted))[:, None]
    fold = members.sum(axis=1)
    return rsfrank.interp(members @ traces / np.maximum(fold, 1)[:, None], mask=fold > 0)


def spitz(traces, order):
    """A trace between each pair, by the prediction filter that the data have at half the frequency.

    Spitz (1991), Geophysics 56, 785-794. The section is taken whole.
    """
    count, samples = traces.shape
    slices, halved = np.fft.rfft(traces).T, np.fft.rfft(traces, 2 * samples).T
    finer = np.zeros((len(slices), 2 * count - 1), complex)
    finer[:, ::2] = slices
    for fine, low in zip(finer, halved, strict=False):
        runs = np.lib.stride_tricks.sliding_window_view(low, order + 1)
        runs = np.concatenate([runs, runs[:, ::-1].conj()])
        error = np.append(-np.linalg.lstsq(runs[:, :-1], runs[:, -1], rcond=1e-4)[0], 1)
        rows = sum(c * np.eye(len(fine) - order, len(fine), k) for k, c in enumerate(error))
        rows = np.concatenate([rows, rows[:, ::-1].conj()])
        fine[1::2] = np.linalg.lstsq(rows[:, 1::2], -rows[:, ::2] @ fine[::2], rcond=1e-3)[0]
    return np.fft.irfft(finer.T, samples)


def run(call):
    source = call.input()
    traces, (time, axis) = source.read(), source.axes
    positions = axis.o + axis.d * np.arange(axis.n)
    if call["mask"]:
        live = call.input("mask").read() > 0
        traces, positions = traces[live], positions[live]
    elif call["coord"]:
        positions, axis = call.input("coord").read().ravel(), call.input("like").axes[1]
    else:
        axis = dataclasses.replace(axis, n=2 * axis.n - 1, d=axis.d / 2)
    wanted = axis.o + axis.d * np.arange(axis.n)
    if call["method"] == "spitz":
        result = spitz(traces, call["order"])
    else:
        result = {"linear": linear, "binned": binned}[call["method"]](traces, positions, wanted)
    call.output(axes=[time, axis]).write(result)


PROGRAM = Program(
    "rivals.py",
    "Fill in a mask, put traces onto a grid, or else sample twice as finely.",
    run=run,
    params=[
        Param("method", "string", "linear", "which", choices=("linear", "binned", "spitz")),
        Param("order", "int", 3, "of Spitz's prediction filter", minimum=1),
        Param("mask", "input", None, "0 for a missing trace"),
        Param("coord", "input", None, "the position of each trace"),
        Param("like", "input", None, "with coord=, a file on the grid that is wanted"),
    ],
)

if __name__ == "__main__":
    sys.exit(PROGRAM.main())
