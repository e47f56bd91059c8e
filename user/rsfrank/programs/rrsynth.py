"""sfrrsynth: noise-free models."""

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Axis
from rsfrank.programs._params import numbered
from rsfrank.synth import PAPER_MODELS, Model, plane_waves, poststack, unmigrated
from rsfrank.synth.events import plane_arrivals
from rsfrank.synth.params import SEED

SPACE_AXES = range(2, 6)
STACKS = {"poststack": poststack, "unmigrated": unmigrated}
SIZES = {"planes": (128, 32), **dict.fromkeys(STACKS, (192, 64, 64))}
EXAMPLE_DIPS = {2: (0.0, 0.8, -0.5), 3: (0.4, -0.6, 0.1), 4: (-0.3, 0.2, 0.6), 5: (0.5, -0.1, -0.4)}
SAMPLING = {"n1", "n2", "n3", "d1", "freq"}
SETTINGS = {
    **{name: {*SAMPLING, "seed"} for name in STACKS},
    "planes": {*SAMPLING, "n4", "n5", "t0", "mag", *(f"p{axis}" for axis in SPACE_AXES)},
}


def run(call: Call) -> None:
    name = call["model"]
    if unused := sorted(call.given - SETTINGS.get(name, set()) - {"model"}):
        raise InputError(f"model={name} takes no {unused[0]}=; leave it out, or try model=planes")
    call.record(
        **{key: None for key in call.values if key not in {*SETTINGS.get(name, ()), "model"}}
    )
    if name in PAPER_MODELS:
        model = PAPER_MODELS[name]()
    else:
        model = (_planes if name == "planes" else _stack)(call)

    samples, *grid = model.data.shape[::-1]
    labels = ["Trace"] if len(grid) == 1 else ["Crossline", "Inline", "Axis 4", "Axis 5"]
    unit = "m" if model.spacing else ""
    axes = [
        Axis(n, model.spacing or 1, 0, label, unit) for n, label in zip(grid, labels, strict=False)
    ]
    call.output(axes=[Axis(samples, model.dt, 0, "Time", "s"), *axes]).write(model.data)


def _sampling(call: Call, count: int) -> tuple[tuple[int, ...], float, float]:
    """The shape with `count` axes, the time step and the frequency of the wavelet."""
    defaults = SIZES[call["model"]]
    lengths = {
        f"n{axis}": call[f"n{axis}"] or (defaults[axis - 1] if axis <= len(defaults) else 1)
        for axis in range(1, count + 1)
    }
    call.record(**lengths)
    dt, freq = call["d1"], call["freq"]
    if dt <= 0 or freq <= 0:
        raise InputError("d1= and freq= must be above zero")
    if 7 * freq * dt > 1:
        call.warn(f"a wavelet of {freq:g} Hz is aliased at d1={dt:g}; lower freq= or d1=")
    return tuple(lengths.values())[::-1], dt, freq


def _stack(call: Call) -> Model:
    (lines, traces, samples), dt, freq = _sampling(call, 3)
    return Model(STACKS[call["model"]]((lines, traces, samples), dt, freq, call["seed"]), dt)


def _planes(call: Call) -> Model:
    last = max(axis for axis in SPACE_AXES if axis == 2 or call[f"n{axis}"])
    shape, dt, freq = _sampling(call, last)
    lists = {key: call[key] for key in (*(f"p{axis}" for axis in SPACE_AXES), "t0", "mag")}
    counts = {len(values) for values in lists.values() if values}
    if len(counts) > 1:
        raise InputError(
            "p2= to p5=, t0= and mag= take one value per event; make them equally long"
        )
    if stray := [axis for axis in SPACE_AXES if axis > last and lists[f"p{axis}"]]:
        raise InputError(f"p{stray[0]}= is a dip along an axis that is absent; add n{stray[0]}=")
    flat = (0.0,) * counts.pop() if counts else None
    by_axis = [lists[f"p{axis}"] or flat or EXAMPLE_DIPS[axis] for axis in range(2, last + 1)]
    call.record(**{f"p{axis}": values for axis, values in enumerate(by_axis, 2)})
    dips = list(zip(*by_axis, strict=True))

    tail = 1.1 / freq  # where a Ricker wavelet has fallen to 1e-4
    for event, arrival in enumerate(plane_arrivals(shape, dt, dips, lists["t0"]), 1):
        if arrival.min() < tail or arrival.max() > (shape[-1] - 1) * dt - tail:
            call.warn(f"event {event} leaves the record, which raises the rank; change t0= or n1=")
    return Model(plane_waves(shape, dt, dips, lists["t0"], lists["mag"], freq), dt)


PROGRAM = Program(
    name="sfrrsynth",
    summary="Make a noise-free synthetic: a paper's model, a post-stack cube or plane waves.",
    description="""\
The models named after papers, and vsp (Cheng et al.'s receiver gather), have a fixed size.
model=poststack is a cube of folded layers with a fault and a channel, by default 192 x 64 x 64.
model=unmigrated adds weak conflicting dips and diffractions to the last two thirds of its axis 2.
model=planes is plane waves in 2-D to 5-D, by default 128 x 32. Its k events have rank k at every
frequency. Lists take one value per event; with no list there are three events.""",
    example="sfrrsynth model=planes n2=20 n3=20 p2=0.5,-1 p3=0,0.8 > planes.rsf",
    params=(
        Param(
            "model", "string", None, "which model", choices=(*PAPER_MODELS, *SIZES), required=True
        ),
        *numbered("n", "int", None, "samples along axis #", range(1, 6), minimum=1),
        Param("d1", "float", 0.004, "time step in s"),
        Param("freq", "float", 30.0, "peak frequency of the Ricker wavelet in Hz"),
        *numbered(
            "p", "floats", None, "planes: dips along axis #, in samples per trace", SPACE_AXES
        ),
        Param("t0", "floats", None, "planes: times at the centre of the grid in s; default spread"),
        Param("mag", "floats", None, "planes: amplitudes; default 1"),
        SEED,
    ),
    run=run,
    stdin=False,
)
