"""Tries the three filters at many settings, against the known signal. It takes a few minutes.

The paper gives no settings, so each experiment takes its own from the table that this prints:

    cd planes && scons models && python ../tune.py planes > tuning.tsv
    cd field && scons recorded=n draws.rsf && python ../tune.py cube > tuning.tsv
    scons recorded=y draws.rsf && python ../tune.py line | tail -n +2 >> tuning.tsv
"""

import itertools
import runpy
import sys
from pathlib import Path

from rsfrank import io

# The range of our guesses for Figure 1: each case's model, and the SNR of its input in dB.
SIZE = "rrsynth model=planes n1=128 n2=31 n3=31"
MODELS = {
    "clean": "rrsynth model=trickett2008",
    "low": f"{SIZE} p2=0.3,-1,1.2 p3=-0.5,0.4,0.9 t0=0.14,0.27,0.31 mag=1,-0.6,0.5 freq=20",
    "gentle": f"{SIZE} p2=0.2,-0.5,0.6 p3=-0.3,0.2,0.5 t0=0.12,0.25,0.38 mag=1,-1,1",
}
CASES = {
    "-16 dB": ("clean", -16),
    "-12 dB": ("clean", -12),
    "-8 dB": ("clean", -8),
    "a 20 Hz wavelet": ("low", -12),
    "equal events with gentle dips": ("gentle", -12),
}

# Projection has one pass, like the filter that the paper compares with. More passes are our idea.
WHOLE = {"w1": (24, 48), "w2": (0,), "w3": (0,), "fmin": (4,), "fmax": (70,)}
TILED = {"w1": (48,), "w2": (24,), "w3": (24,), "fmax": (80,)}
SEARCHES = {
    "planes": {
        "mssa": {"rank": (2, 3, 4), **WHOLE},
        "rrfxdecon": {"lenf": (4, 6, 8, 10), "eps": (0.01, 0.1, 0.5, 1, 3), **WHOLE},
        "rrfxproject": {"passes": (1,), "lenf": (6, 8, 10), "eps": (0.03, 0.1, 0.14, 0.3), **WHOLE},
    },
    "cube": {
        "mssa": {"rank": (1, 2, 4, 6, 8, 12), **TILED},
        "rrfxdecon": {"lenf": (2, 3, 4, 5), "eps": (0.01, 0.1, 0.3, 1, 3), **TILED},
        "rrfxproject": {"passes": (1,), "lenf": (3, 4, 6), "eps": (0.03, 0.1, 0.25, 0.3), **TILED},
    },
}
SEARCHES["line"] = SEARCHES["cube"]
DRAWS = 8  # The search takes the first two.


def noise(snr):
    return f"rrnoise snr={snr} seed=1"


def main(experiment):
    trials = runpy.run_path(str(Path(__file__).resolve().parents[1] / "trials.py"))
    print("case\tcommand\tsignal lost\tnoise left")
    for case, (name, snr) in (
        CASES.items() if experiment == "planes" else [(experiment, ("clean", 0))]
    ):
        model = io.read(f"{name}.rsf")
        clean, dt = model.data, model.axes[0].d
        if experiment == "planes":
            pair = trials["draw"](clean, dt, noise(snr), DRAWS)[:2]
        else:
            pair = io.read("draws.rsf").data
        for program, choices in SEARCHES[experiment].items():
            for values in itertools.product(*choices.values()):
                settings = (f"{key}={value}" for key, value in zip(choices, values, strict=True))
                command = " ".join([program, *settings])
                lost, left = trials["split_error"](trials["call"](command, pair, dt), clean)
                print(f"{case}\t{command}\t{lost:.2f}\t{left:.2f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in SEARCHES:
        sys.exit(__doc__)
    main(sys.argv[1])
