"""The last pass: shrinkage at three tile sizes, a Wiener filter and a gate, blended by SURE."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rsfrank.auto.cells import in_band, power, ratio, smoothed
from rsfrank.auto.frame import Frame, Frames
from rsfrank.auto.shrinkage import noise_level, shrink
from rsfrank.auto.sure import Pair, Sure
from rsfrank.auto.tuning import Tuning
from rsfrank.linalg.solver import ParallelMap
from rsfrank.local.smoothing import smooth


class Weighted(NamedTuple):
    """Data without trims or gaps, whose noisy samples have been drawn towards the fit."""

    data: np.ndarray
    noise: np.ndarray  # a sample of their noise, whose spectra in any frame show its level there
    variance: np.ndarray  # of that noise, in the cells of the fit
    coverage: np.ndarray


class Estimate(NamedTuple):
    data: np.ndarray
    ranks: np.ndarray  # (tile, window, frequency), in the first of the final frames
    blend: str  # for verb=y


def best_estimate(
    weighted: Weighted, frames: Frames, tuning: Tuning, parallel_map: ParallelMap = map
) -> Estimate:
    data, noise, variance, coverage = weighted
    stft, axes = frames.fit.stft, data.ndim - 1
    reach = tuning.across(tuning.reach, axes)
    signs = 2 * np.random.default_rng(0).integers(0, 2, data.shape, np.int8) - 1
    sure = Sure(
        data,
        stft.inverse(stft(signs) * np.sqrt(variance)),
        ratio(coverage, smoothed(variance, 1, 1, reach)),
        stft,
        [4 * reach] * axes + [2 * tuning.span, 2],
    )

    def level(frame: Frame) -> np.ndarray:
        return noise_level(power(frame.stft(noise)), frame)

    *levels, fit_level = parallel_map(level, [*frames.final, frames.fit])

    # What noise gets through fills its whole tile, so a gate fades it between the events.
    radii = [max(stft.samples.shape[1] // 8, 1)] + [3] * axes
    floor = in_band(variance)[..., 0] * np.float32(tuning.gate / variance.shape[-1])

    def shrink_input(job: int) -> tuple[np.ndarray, np.ndarray]:
        frame = frames.final[job // 2]
        spectra, ranks = shrink(frame.stft(sure.inputs[job % 2]), levels[job // 2], frame, tuning)
        return frame.stft.inverse(spectra), ranks

    shrunk, ranks = zip(*parallel_map(shrink_input, range(2 * len(levels))), strict=True)
    pairs: list[Pair] = list(zip(shrunk[::2], shrunk[1::2], strict=True))
    del shrunk

    def refine(i: int) -> np.ndarray:
        pilot = np.mean([pair[i] for pair in pairs[:2]], axis=0)
        # The pilot has been shrunk once already, so it is held against half of the noise.
        return wiener(sure.inputs[i], pilot, fit_level / 2, frames.fit)

    pairs.append(list(parallel_map(refine, (0, 1))))
    blended, amounts = sure.blend(pairs, again=True)
    floor = smooth(stft.by_sample(floor), radii)

    def gate(estimate: np.ndarray) -> np.ndarray:
        local = smooth(estimate**2, radii)
        return estimate * ratio(local, local + floor)

    (result,), _ = sure.blend([blended, list(parallel_map(gate, blended))])

    names = ["x".join(str(tiling.size) for tiling in each.tilings[::-1]) for each in frames.final]
    parts = (f"{w:.2f} of {name}" for w, name in zip(amounts, [*names, "Wiener"], strict=True))
    return Estimate(result, ranks[0], ", ".join(parts))


def wiener(data: np.ndarray, pilot: np.ndarray, level: np.ndarray, frame: Frame) -> np.ndarray:
    """The data times |P|^2 / (|P|^2 + noise) in local f-k, where P is the pilot there.

    This is the empirical Wiener filter of Ghael, Sayeed and Baraniuk (1997).
    """
    spectra, guide = frame.stft(data), frame.stft(pilot)

    def filter_tile(tile: int) -> np.ndarray:
        signal = power(frame.to_wavenumbers(guide, tile))
        gain = ratio(signal, signal + level[tile][..., None])
        return frame.from_wavenumbers(frame.to_wavenumbers(spectra, tile) * gain, tile)

    return frame.stft.inverse(frame.merged(map(filter_tile, range(len(level))), spectra))
