"""Checks on what the supporting programs read: finite samples, and files that fit each other."""

from collections.abc import Iterator, Sequence

import numpy as np

from rsfrank.cli import Call
from rsfrank.errors import InputError, require_finite
from rsfrank.io import Axis, Reader, Writer
from rsfrank.io.arrays import PER_TRACE
from rsfrank.io.header import size_text


def finite_panels(source: Reader, dim: int = 1) -> Iterator[np.ndarray]:
    """As `Reader.blocks`, but a NaN or an infinity is an error."""
    start = 0
    for block in source.blocks(dim):
        require_finite(block, source.name, shape=source.shape, offset=start)
        start += block.size
        yield block


def each_panel(source: Reader, dim: int) -> Iterator[np.ndarray]:
    """The finite panels of the first `dim` axes, one at a time."""
    for block in finite_panels(source, dim):
        yield from block


def mask_output(call: Call, axes: Sequence[Axis]) -> Writer:
    """The file mask= for traces on these spatial axes, as sfheaderwindow and sfomp need it.

    That is in integers, and with the axes under the numbers that they have in the data.
    """
    return call.output("mask", axes=[Axis(1), *axes], keys={PER_TRACE: True}, dtype=np.int32)


def copied_type(*sources: Reader) -> type:
    """The type in which samples are passed on: float32, unless they are positions or times."""
    is_precise = any(each.is_table and each.dtype == np.float64 for each in sources)
    return np.float64 if is_precise else np.float32


def require_shape(source: Reader, shape: Sequence[int]) -> None:
    """Refuses a file that does not fit the input. Trailing axes of one sample do not count."""
    if (1,) * (len(shape) - len(source.shape)) + source.shape != tuple(shape):
        raise InputError(
            f"{source.name} has {size_text(source.shape)} samples where the input calls for "
            f"{size_text(shape)}; give a file of that size"
        )


def require_same_grid(source: Reader, axes: Sequence[Axis], name: str) -> None:
    """Refuses data that have been cut, transposed or reversed since they had these axes."""
    ours, theirs = ([axis for axis in each if axis.n > 1] for each in (source.axes, axes))
    if [axis.n for axis in ours] != [axis.n for axis in theirs]:
        found, wanted = size_text(source.shape), size_text([axis.n for axis in axes[::-1]])
        raise InputError(
            f"{source.name} has {found} samples, but {name} has {wanted}; "
            "name the file that the data came from, and undo any windowing"
        )
    labels = {axis.label for axis in theirs[1:]} - {""}
    for mine, original in zip(ours[1:], theirs[1:], strict=True):
        # Madagascar writes six digits.
        moved = abs(mine.o - original.o) > 1e-5 * abs(original.o) + 1e-3 * abs(original.d)
        moved &= original.label != "Trace"  # which Madagascar counts from 0
        scaled = abs(mine.d - original.d) > 1e-4 * abs(original.d)
        if mine.label in labels and (mine.label != original.label or moved or scaled):
            raise InputError(
                f"{source.name} has {_describe(mine)} where {name} has {_describe(original)}; "
                "transpose or reverse it back"
            )


def _describe(axis: Axis) -> str:
    return f"{axis.label} from {axis.o:g} in steps of {axis.d:g}"
