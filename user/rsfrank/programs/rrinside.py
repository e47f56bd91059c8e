"""sfrrinside: one tile's singular values and weights."""

import numpy as np

from rsfrank.api.inside import METHODS, TileSpectrum, look_inside
from rsfrank.cli import Call, Param, Program
from rsfrank.engine.planning.settings import MATRICES, SLICING, TILE_SIZES
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.io.sampling import frequency_names
from rsfrank.methods.rpca import LAMBDA, MU, REFIT, SIGMA
from rsfrank.methods.trickett import CAP
from rsfrank.plugin import DAMP, RANK

EIGENIMAGES = 8

# Each belongs to some of the methods only.
OF_METHODS = (RANK, DAMP, CAP, SIGMA, MU, LAMBDA, REFIT)
# Passed on to `look_inside` if they are given.
OPTIONS = (
    Param("method", "string", "mssa", f"what gives the weights: {', '.join(METHODS)}"),
    Param("tile", "ints", None, "the tile's number along axes 1, 2, ...; default 0", minimum=0),
    *OF_METHODS,
    *TILE_SIZES,
    *SLICING,
    *MATRICES,
)
PICTURES = (
    Param("slice", "output", None, "the real part of the slice at freq"),
    Param("matrix", "output", None, "the real part of its matrix"),
    Param("eigenimages", "output", None, f"the real parts of the first {EIGENIMAGES}, unweighted"),
)


def run(call: Call) -> None:
    pictures = [param.name for param in PICTURES if call[param.name]]
    if pictures and call["freq"] is None:
        raise InputError(f"{pictures[0]}= shows one frequency; add freq=, in Hz")
    source = call.input()
    dt = source.time_step(call["dim"] or 3)
    options = {param.name: call[param.name] for param in OPTIONS if param.name in call.given}
    inside = look_inside(source.read(), dt, **options)
    call.record(**{param.name: None for param in OF_METHODS if param.name not in call.given})

    frequencies, chosen = inside.frequencies, slice(None)
    step = frequencies[1] - frequencies[0] if len(frequencies) > 1 else 1
    if call["freq"] is not None:
        index = inside.nearest(call["freq"])
        chosen = slice(index, index + 1)
        if abs(frequencies[index] - call["freq"]) > step:
            call.warn(f"freq={call['freq']:g} is not in the band; using {frequencies[index]:g} Hz")
        _write_pictures(call, inside, index, pictures)

    axes = [
        Axis(inside.values.shape[-1], 1, 1, "Index"),
        Axis(
            len(frequencies[chosen]),
            float(step),
            float(frequencies[chosen][0]),
            *frequency_names(source.axes[0]),
        ),
    ]
    _write(call, None, inside.values[chosen], axes, "Singular value")
    if call["weights"]:
        _write(call, "weights", inside.weights[chosen], axes, "Weight")


def _write_pictures(call: Call, inside: TileSpectrum, index: int, wanted: list[str]) -> None:
    matrix = inside.matrix(index)
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    first = slice(EIGENIMAGES)
    # Rows go along axis 1, which pictures draw downward.
    images = np.einsum("ik,k,kj->kji", left[:, first], values[first], right[first])
    sides = [Axis(len(matrix), 1, 0, "Row"), Axis(len(values), 1, 0, "Column")]
    pictures = {
        "slice": (
            inside.slices[index],
            [Axis(n, 1, 0, "Trace") for n in inside.slices.shape[:0:-1]],
        ),
        "matrix": (matrix.T, sides),
        "eigenimages": (images, [*sides, Axis(len(images), 1, 1, "Index")]),
    }
    for key in wanted:
        picture, axes = pictures[key]
        _write(call, key, picture.real, axes, "Real part")


def _write(call: Call, key: str | None, array: np.ndarray, axes: list[Axis], label: str) -> None:
    call.output(key, axes=axes, keys={"label": label, "unit": ""}).write(array)


PROGRAM = Program(
    "sfrrinside",
    "The singular values of one tile by frequency, and the weights that a method gives them.",
    description="""
Writes every singular value along axis 1, for each frequency along axis 2, or for freq= alone. A
filter multiplies each value by its weight. The tiles are those of the filter with the same
parameters, and trickett, snr and ratio are the rules of sfautorank. The whole input is read.

Its rule=auto is refused, since it makes many passes and no one tile's weights describe it.
sfautorank ranks= counts what it keeps.

Dead traces stay zero, where a filter would first fill them. With method=rpca, the values and
pictures are those of the data less their sparse part. For a method of your own, call
rsfrank.look_inside in Python.
""",
    example="""
sfrrsynth model=planes | sfrrnoise snr=0 > noisy.rsf
< noisy.rsf sfrrinside method=drr rank=3 weights=weights.rsf > values.rsf
< noisy.rsf sfrrinside freq=30 matrix=hankel.rsf | sfrrplot symbol=o png=values.png
""",
    params=(
        Param("weights", "output", None, "the factor that the method gives each value"),
        Param("freq", "float", None, "write only the frequency nearest to this, in Hz", minimum=0),
        *PICTURES,
        *OPTIONS,
    ),
    run=run,
)
