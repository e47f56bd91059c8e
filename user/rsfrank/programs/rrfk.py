"""sfrrfk: FK thresholding."""

from rsfrank.baselines.params import DIM, MODE, PCLIP
from rsfrank.baselines.threshold import fk_threshold
from rsfrank.cli import Call, Program
from rsfrank.engine.planning.settings import MISSING, NOISE
from rsfrank.programs._baseline import write_filtered


def run(call: Call) -> None:
    write_filtered(call, lambda panel: fk_threshold(panel, call["pclip"], call["mode"]))


PROGRAM = Program(
    name="sfrrfk",
    summary="Suppress random noise by thresholding in the frequency-wavenumber domain.",
    description="The Fourier transform is unpadded and has no tiles, as in Bai et al. (2020).",
    example="< noisy.rsf sfrrfk pclip=10 > filtered.rsf",
    params=(PCLIP, MODE, DIM, NOISE, *MISSING),
    run=run,
)
