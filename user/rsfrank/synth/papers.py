"""The noise-free models of the five papers.

The constants of Bai's three models are not printed in the paper. They are those of the authors'
scripts in Madagascar's book/zju/odrr3d: Matfun/Syn.m for the planes, Matfun/Syn_hf.m for their
high-frequency version, and hyp3d/SConstruct with Matfun/Hyper.m for the curved events.

The other papers describe their models in words and pictures only. Each docstring says what the
paper fixes, and every other constant is our choice.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rsfrank.synth.events import plane_waves, render
from rsfrank.synth.wavelets import bandpass, ricker


@dataclass(frozen=True)
class Model:
    """Samples (..., n3, n2, n1), their time step and, where it is known, the trace spacing in m."""

    data: np.ndarray
    dt: float
    spacing: float | None = None


def _unit_peak(data: np.ndarray) -> np.ndarray:
    return (data / np.abs(data).max()).astype(np.float32)


def _bai_planes(freq: float) -> np.ndarray:
    """The wavelet has 56 samples. Traces and its first sample count from 1, as in MATLAB."""
    wavelet = ricker(-0.055 + 0.002 * np.arange(56), freq)
    j, i = np.indices((20, 20)) + 1
    cube = np.zeros((20, 20, 300))
    for first in (140 - 2 * j, 180 - 6 * i, 10 + 6 * i + 3 * j):
        event = np.zeros_like(cube)
        np.put_along_axis(event, first[..., None] - 1 + np.arange(56), wavelet, axis=-1)
        cube += event
    return _unit_peak(cube)


def bai_linear() -> Model:
    """Bai et al. (2020), Figure 1: three planes of 30 Hz on 20 x 20 traces."""
    return Model(_bai_planes(30.0), 0.002)


def bai_highfreq() -> Model:
    """Bai et al. (2020), Figure 8: the same planes at 60 Hz, band-passed to 60-100 Hz."""
    # Padding keeps the ringing of so sharp a filter from wrapping around the record.
    padded = np.pad(_bai_planes(60.0), [(0, 0), (0, 0), (0, 724)])
    return Model(bandpass(padded, 0.002, (58, 60, 100, 102))[..., :300].copy(), 0.002)


def bai_hyperbolic() -> Model:
    """Bai et al. (2020), Figure 11: reflections from four dipping planes on 32 x 32 traces.

    It is modelled at 8 ms and labelled 4 ms, as the authors process it.
    """
    time = 0.5 + 0.008 * np.arange(126)
    y, x = 0.05 * np.indices((32, 32))[..., None]
    cube = np.zeros((32, 32, 126))
    for slope_x, slope_y, depth, velocity in (
        (0.4, 0.1, 0.8, 2.5),
        (0.7, 0.41, 0.85, 1.7),
        (0.1, 0.9, 1.1, 1.75),
        (0.2, 0.1, 1.3, 2.0),
    ):
        cosine = 1 / np.sqrt(1 + slope_x**2 + slope_y**2)
        zero_offset = 0.004 * (np.floor(2 * depth * cosine / (0.004 * velocity)) - 1)
        moveout = (x**2 + y**2 - (cosine * (slope_x * x + slope_y * y)) ** 2) / velocity**2
        cube += ricker(np.sqrt(np.maximum(time**2 - moveout, 0)) - zero_offset, 10.0)
    return Model(_unit_peak(cube), 0.004)


def trickett2008() -> Model:
    """Trickett (2008), Figure 1: 31 x 31 traces, three events with distinct dips both ways.

    Only one event shows through the paper's noise, so one is stronger than the others.
    """
    dips = [(0.3, -0.5), (-1.0, 0.4), (1.2, 0.9)]
    cube = plane_waves((31, 31, 128), 0.004, dips, [0.14, 0.27, 0.31], [1.0, -0.6, 0.5])
    return Model(cube, 0.004)


def trickett2015(curvature: float = 1.0) -> Model:
    """Trickett (2015), Figure 1: 100 x 100 traces of 400 ms.

    The events are flat on the left of axis 2, curve more and more to the right, and do not change
    along axis 3. On the right they are too complex for rank 5, which the paper shows losing signal.
    The 35 Hz wavelet fills the band of 15-70 Hz that the paper analyses.
    """
    x = np.broadcast_to(np.arange(100), (100, 100))
    swing = 0.055 * curvature * np.clip((x - 20) / 79, 0, None) ** 2
    arrivals = [
        0.08 + 0.048 * event + swing * np.sin(2 * np.pi * (x / 40 + 0.4 * event))
        for event in range(6)
    ]
    return Model(render(arrivals, (1.0, -0.8, 0.9, 0.7, -1.0, 0.8), 100, 0.004, 35.0), 0.004)


def quiaro() -> Model:
    """Quiaro's slides: three planes of 30 Hz on 20 x 20 traces 25 m apart, 800 ms at 4 ms."""
    dips = [(1.0, 0.5), (-0.8, 1.2), (0.2, -1.0)]
    return Model(plane_waves((20, 20, 200), 0.004, dips, [0.2, 0.4, 0.6]), 0.004, 25.0)


def cheng() -> Model:
    """Cheng et al. (2015), Figure 1: 30 x 30 traces of 1 s.

    The paper filters at rank 3 up to 40 Hz, so we take three planes of 20 Hz.
    """
    dips = [(1.0, 0.5), (-1.2, 0.9), (0.3, -1.0)]
    cube = plane_waves((30, 30, 250), 0.004, dips, [0.28, 0.5, 0.72], [1.0, -1.0, 1.0], 20.0)
    return Model(cube, 0.004)


def vsp(freq: float = 18.0) -> Model:
    """Cheng et al. (2015), Figure 3: 205 x 205 sources 16.67 m apart over a receiver at 1600 m.

    The gather holds the direct wave, its reverberation in a water layer and reflections from four
    gently dipping beds below the receiver. Each travels on a straight ray from a mirror image of
    the receiver and decays with distance.
    """
    y, x = 16.67 * (np.indices((205, 205)) - 102)
    arrivals, amplitudes = [], []
    for image_x, image_y, image_depth, velocity, strength in (
        (0, 0, 1600, 2400, 1.0),
        (0, 0, 1900, 2250, -0.35),
        (150, -80, 2500, 2550, 0.45),
        (-260, 120, 3150, 2700, -0.5),
        (330, 240, 3900, 2850, 0.55),
        (-180, -380, 4700, 3000, -0.6),
    ):
        distance = np.sqrt((x - image_x) ** 2 + (y - image_y) ** 2 + image_depth**2)
        arrivals.append(distance / velocity)
        amplitudes.append(strength * 1600 / distance)
    return Model(render(arrivals, amplitudes, 250, 0.008, freq), 0.008, 16.67)


PAPER_MODELS: dict[str, Callable[[], Model]] = {
    "bai-linear": bai_linear,
    "bai-highfreq": bai_highfreq,
    "bai-hyperbolic": bai_hyperbolic,
    "trickett2008": trickett2008,
    "trickett2015": trickett2015,
    "quiaro": quiaro,
    "cheng": cheng,
    "vsp": vsp,
}
