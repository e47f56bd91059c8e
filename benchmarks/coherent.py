"""The processor time of sfrrlinear and sfrrcommon, as ratios to sfdrr's on the same shots.

The target for sfrrlinear is 5 or less. Its work grows with the width of the band.
"""

import time
import warnings
from functools import partial

import numpy as np

import rsfrank

DT, DX, SHOTS = 0.004, 12.5, (8, 240, 1000)


def main():
    warnings.simplefilter("ignore", rsfrank.DataWarning)
    rng, (_, traces, samples) = np.random.default_rng(0), SHOTS
    x, t = DX * np.arange(traces)[:, None], DT * np.arange(samples)

    def arrival(delay, peak):
        phase = np.minimum((np.pi * peak * (t - delay)) ** 2, 50)
        return (1 - 2 * phase) * np.exp(-phase)

    shot = sum(
        arrival(np.hypot(top, x / (1800 + 600 * top)), 25) for top in np.arange(0.2, 4, 0.13)
    )
    shot += sum(8 * arrival(0.05 + x / speed, 13) for speed in (450, 800))
    data = (shot + 0.05 * rng.standard_normal(SHOTS)).astype(np.float32)
    striped = data + rng.standard_normal(samples, np.float32)
    linear = partial(rsfrank.linear, data, DT, dx=DX, vmax=1300)
    runs = {
        "sfdrr": partial(rsfrank.drr, data, DT, dim=2),
        **{f"sfrrlinear fmax={fmax}": partial(linear, fmax=fmax) for fmax in (40, 70, 125)},
        "sfrrcommon": partial(rsfrank.common, striped),
    }
    best = dict.fromkeys(runs, np.inf)
    for _ in range(3):  # They take turns, so that a busy spell hits them all.
        for name, run in runs.items():
            start = time.process_time()
            run(threads=1)
            best[name] = min(best[name], time.process_time() - start)
    for name, seconds in best.items():
        print(f"{name:22}{seconds:6.2f} s {seconds / best['sfdrr']:5.1f} x")


if __name__ == "__main__":
    main()
