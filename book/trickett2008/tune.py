"""Tries the three filters at many settings, against the known signal. It takes about a minute.

The paper gives no settings, so each experiment takes its own from the table that this prints:

    cd planes && scons draws.rsf && python ../tune.py planes > tuning.tsv
    cd field && scons draws.rsf && python ../tune.py field > tuning.tsv
"""

import itertools
import runpy
import sys
from pathlib import Path

import rsfrank
from rsfrank import io
from rsfrank.baselines.fxy import Prediction, Projection
from rsfrank.methods.mssa import Mssa

METHODS = {"mssa": Mssa, "rrfxdecon": Prediction, "rrfxproject": Projection}
TILES_AND_BAND = ("w1", "w2", "w3", "fmin", "fmax")

# Projection has one pass, like the filter that the paper compares with. More passes are our idea.
WHOLE = {"w1": (24, 48), "w2": (0,), "w3": (0,), "fmin": (4,), "fmax": (70,)}
TILED = {"w1": (48,), "w2": (24,), "w3": (24,), "fmax": (80,)}
SEARCHES = {
    "planes": {
        "mssa": {"rank": (2, 3, 4), **WHOLE},
        "rrfxdecon": {"lenf": (4, 6, 8, 10), "eps": (0.01, 0.1, 0.5, 1, 3), **WHOLE},
        "rrfxproject": {"passes": (1,), "lenf": (6, 8, 10), "eps": (0.03, 0.1, 0.14, 0.3), **WHOLE},
    },
    "field": {
        "mssa": {"rank": (1, 2, 4, 6, 8, 12), **TILED},
        "rrfxdecon": {"lenf": (2, 3, 4, 5), "eps": (0.01, 0.1, 0.3, 1, 3), **TILED},
        "rrfxproject": {"passes": (1,), "lenf": (3, 4, 6), "eps": (0.03, 0.1, 0.25, 0.3), **TILED},
    },
}


def main(search):
    scores = runpy.run_path(str(Path(__file__).resolve().parents[1] / "scores.py"))
    clean, draws = io.read("clean.rsf").data, io.read("draws.rsf")
    print("command\tsignal lost\tnoise left")
    for program, choices in search.items():
        for values in itertools.product(*choices.values()):
            settings = dict(zip(choices, values, strict=True))
            command = " ".join([program, *(f"{key}={value}" for key, value in settings.items())])
            shared = {key: settings.pop(key) for key in TILES_AND_BAND if key in settings}
            method = METHODS[program](**settings)
            pair = rsfrank.denoise(draws.data[:2], draws.axes[0].d, method=method, **shared)
            lost, left = scores["split_error"](pair, clean)
            print(f"{command}\t{lost:.2f}\t{left:.2f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in SEARCHES:
        sys.exit(__doc__)
    main(SEARCHES[sys.argv[1]])
