"""sfrrsnrk: the curve behind rule=snr."""

from rsfrank.api.inside import tile_slices
from rsfrank.cli import Call, Program
from rsfrank.engine.planning.grid import Grid
from rsfrank.engine.planning.plan import Plan
from rsfrank.engine.planning.settings import MATRICES, MAX_DIM, SLICING, Settings
from rsfrank.io import Axis
from rsfrank.linalg import Solver
from rsfrank.methods.quiaro import Quiaro, snr_curve

UNTILED = {f"w{axis}": 0 for axis in range(1, MAX_DIM + 1)}


def run(call: Call) -> None:
    source = call.input()
    settings = Settings.among(call.values | UNTILED)
    plan = Plan.of(
        Grid.of(source.shape, source.time_step(settings.dim or 3), settings), settings, Quiaro()
    )
    slices = tile_slices(source.read(), plan, ())
    [curve] = snr_curve(slices, Solver.of(plan.embedding))
    keys = {"rank": int(curve.argmax()) + 1, "label": "SNR", "unit": ""}
    call.output(axes=[Axis(len(curve), 1, 1, "Rank k")], keys=keys).write(curve)


PROGRAM = Program(
    "sfrrsnrk",
    "The estimated signal-to-noise ratio of each rank, as sfautorank rule=snr sees it.",
    description="""
Writes SNR_k for k = 1, 2, ... around the dominant frequency of the first cube, taken as one tile.
The header key rank= gives the k at which it is largest.
""",
    example="sfrrsynth model=quiaro | sfrrnoise snr=0 | sfrrsnrk > curve.rsf",
    params=[param for param in (*SLICING, *MATRICES) if param.name not in ("overlap", "solver")],
    run=run,
)
