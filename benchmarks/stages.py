"""What each stage of rule=auto is worth: the SNR that is lost, in dB, when it alone is off.

benchmarks/README.md says which cases had a part in the fitting. Hazards are planted in the
records, so that each stage meets what it is for. A record's own noise counts as signal here, which
flatters a stage that spares data.
"""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import row, table

# isort: split

import numpy as np
from scipy.ndimage import map_coordinates
from suite import Case, delayed, mixed

import rsfrank
from rsfrank.auto.tuning import TUNING

NEVER = 1e30  # a threshold that nothing reaches

# The Wiener estimate, SURE and the conditioning have no number that turns them off.
SWITCHES: dict[str, dict[str, Any]] = {
    "Later passes of the fit": {"passes": 1, "gap_passes": 1},
    "Weights": {"fit_error": 1e9},
    "First guess from the median wavenumber": {"first_guess": 0},
    "Own variance for an outlying trace": {"outlying": NEVER},
    "Noise that traces share": {"shared_gain": 0},
    "Trim statics": {"trim_spans": ()},
    "Trim statics that change with time": {"trim_spans": TUNING.trim_spans[:1]},
    "Limit on the fit's accuracy": {"model_error": 1e-9},
    "Faults in quiet data": {"quiet": NEVER},
    "Prediction from the next trace": {"predicted": NEVER},
    "More trust in a clean record": {"trust": 0},
    "Semblance of three traces": {"semblance": NEVER},
    "Decay": {"decay": NEVER},
    "Bursts are never signal": {"burst": 1e6},
    "Small final tiles": {"scales": tuple(s for s in TUNING.scales if s != min(TUNING.scales))},
    "Large final tiles": {"scales": tuple(s for s in TUNING.scales if s != max(TUNING.scales))},
    "Gate": {"gate": 0},
    "MWNI's share of a gap": {"gap_fill": 1e-3},
    "More noise beside gaps": {"gap_noise": 0},
}


def held_out(folder: Path) -> Iterator[Case]:
    rng = np.random.default_rng(0)
    alaska = np.array(rsfrank.io.read_segy(folder / "31_81_PR.sgy").data, float).reshape(534, -1)
    cube = np.array(rsfrank.io.read(folder / "small-cube.rsf").data[:, 30:62, 60:188], float)
    gather = np.array(rsfrank.io.read_segy(folder / "cdp700.su").data[:, 300:900], float)
    blast = np.array(rsfrank.io.read(folder / "blast-with-holes.rsf").data, float)
    line, traces, times = alaska[220:316, 400:750], np.arange(96), np.arange(350)

    def case(name: str, data: np.ndarray, noise: Any, mask: np.ndarray | None = None) -> Case:
        return Case(name, data.copy, 0.004, noise, mask)

    def bursts(clean: np.ndarray, seed: int) -> np.ndarray:
        draw = np.random.default_rng(seed)
        level = np.full(clean.shape, 0.3)
        for trace in draw.choice(len(clean), len(clean) // 6):
            level[trace, draw.integers(clean.shape[-1]) :][:60] = 6
        return clean.std() * level * draw.standard_normal(clean.shape)

    statics = delayed(line, rng.normal(0, 1, 96))
    jumping = np.where(times > 175, delayed(line, rng.normal(0, 1, 96)), statics)
    drift = np.linspace(*np.random.default_rng(1).normal(0, 1, (2, 96)), len(times), axis=1)
    drifting = map_coordinates(line, np.broadcast_arrays(traces[:, None], times - drift))
    gains = line * rng.lognormal(0, 0.3, (96, 1))
    faults = np.where(traces[:, None] % 48 > 10 + times / 12, np.roll(line, 4, axis=1), line)
    channels = line.copy()
    for first, time in ((15, 80), (45, 180), (75, 270)):
        phase = (np.pi * 0.1 * (times - time)) ** 2  # a Ricker wavelet of 25 Hz
        channels[first : first + 3] += 4 * line.std() * (1 - 2 * phase) * np.exp(-phase)
    uneven = delayed(line, traces * 1.5)[np.sort(rng.choice(96, 40, replace=False))]
    ungained = line / np.outer(np.abs(traces - 47.5) + 1, times + 20) ** 1.5

    for db in (-8, 0, 10):
        yield case(f"Alaska, {db} dB", line, {"snr": db})
    yield case("Alaska, band-limited", line, {"snr": 0, "band": (4, 8, 50, 70)})
    yield case("Alaska, field-like noise", line, {"field": 0})
    yield case("Alaska, bursts", line, bursts)
    yield case("Alaska, mixed noise", line, mixed)
    yield case("Alaska, statics", statics, {"snr": 5})
    yield case("Alaska, statics that drift", drifting, {"snr": 5})
    yield case("Alaska, statics that jump", jumping, {"snr": 5})
    yield case("Alaska, gain errors", gains, {"snr": 10})
    yield case("Alaska, dipping faults", faults, {"snr": 15})
    yield case("Alaska, narrow channels", channels, {"snr": 10})
    yield case("Alaska, uneven spacing", uneven, {"snr": 15})
    yield case("Alaska, ungained", ungained, {"snr": 40})
    yield case("Alaska, 40% missing", line, {"snr": 5}, rng.random(96) > 0.4)
    yield case("Small cube, 0 dB", cube, {"snr": 0})
    yield case("Small cube, field-like noise", cube, {"field": 0})
    yield case("Small cube, statics", delayed(cube, rng.normal(0, 1, (10, 32))), {"snr": 5})
    yield case("Small cube, half missing", cube, {"snr": 5}, rng.random((10, 32)) > 0.5)
    yield Case("Land CMP gather, 5 dB", gather.copy, 0.002, {"snr": 5})
    # Only its recorded traces are known, so its holes are left empty.
    holes = ~blast.any(axis=-1, keepdims=True)
    noise = Case("", blast.copy, 0.004, {"snr": 5}).noisy
    yield case("Blast, 5 dB", blast, lambda clean, seed: (noise(clean, seed) - clean) * ~holes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("field", type=Path, help="the public records; see docs/auto.md")
    parser.add_argument("--seed", type=int, default=1, help="of the noise")
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)

    names, losses = [], []
    table("Case", "SNR with every stage")
    for case in held_out(given.field):
        score = case.scorer(given.seed)
        whole = score(TUNING)
        row(case.name, f"{whole:.2f}")
        names.append(case.name)
        losses.append([whole - score(TUNING._replace(**off)) for off in SWITCHES.values()])

    table("Stage", "Mean worth", "Most", "On", "Least", "On")
    for stage, worth in zip(SWITCHES, np.transpose(losses), strict=True):
        most, least = ((f"{worth[at]:+.2f}", names[at]) for at in (worth.argmax(), worth.argmin()))
        row(stage, f"{worth.mean():+.2f}", *most, *least)


if __name__ == "__main__":
    main()
