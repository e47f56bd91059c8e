"""The cases on which `rule=auto` is judged."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter

import rsfrank
from rsfrank.auto.patch import Options
from rsfrank.auto.survey import AutoFilter
from rsfrank.auto.tuning import Tuning
from rsfrank.synth import PAPER_MODELS, Noise, plane_waves, poststack
from rsfrank.synth.events import render


class Case(NamedTuple):
    name: str
    model: Callable[[], np.ndarray]
    dt: float
    noise: dict[str, Any] | Callable[[np.ndarray, int], np.ndarray]  # sfrrnoise's, or a function
    mask: np.ndarray | None = None  # true on the traces that are recorded

    def noisy(self, clean: np.ndarray, seed: int) -> np.ndarray:
        if callable(self.noise):
            return clean + self.noise(clean, seed)
        return Noise(seed=seed, **self.noise).add(clean, self.dt)

    def scorer(self, seed: int) -> Callable[[Tuning], float]:
        """The SNR that a tuning reaches on one draw of the noise."""
        clean = self.model()
        noisy = self.noisy(clean, seed) * (1 if self.mask is None else self.mask[..., None])
        settings: dict[str, Any] = {"dim": clean.ndim, "threads": 1, "leakcheck": False}
        if self.mask is not None:
            settings["mask"] = self.mask

        def score(tuning: Tuning) -> float:
            method = partial(AutoFilter, options=Options(tuning=tuning))
            return rsfrank.snr(rsfrank.denoise(noisy, self.dt, method=method, **settings), clean)

        return score


def paper(name: str) -> Callable[[], np.ndarray]:
    return lambda: PAPER_MODELS[name]().data


def gather(space: tuple[int, ...], samples: int, dt: float, freq: float) -> np.ndarray:
    """Five hyperbolas, which cross at the far offsets."""
    offset = np.sqrt(sum((axis / max(space) - 0.2) ** 2 for axis in np.indices(space)))
    length = samples * dt
    moveout = min(max(space) / (5 * freq), length)
    arrivals = [
        np.hypot(t0 * length, slowness * moveout * offset)
        for t0, slowness in ((0.15, 1.0), (0.3, 0.55), (0.42, 1.1), (0.6, 0.7), (0.75, 0.5))
    ]
    return render(arrivals, (1, -0.7, 0.5, 0.8, -0.4), samples, dt, freq)


def crossing(space: tuple[int, ...], samples: int, dt: float) -> np.ndarray:
    """Two strong planes, crossed by two that are 14 and 20 dB weaker."""
    dips = np.array([[1, -2, 3, 1], [-3, 2, 1, -2], [5, 4, -3, 2], [-4, -5, 2, 3]])[:, : len(space)]
    times = np.array([0.35, 0.6, 0.45, 0.55]) * samples * dt
    return plane_waves((*space, samples), dt, 0.0008 / dt * dips, times, [1, -0.8, 0.2, 0.1])


def fan(traces: int, dips: np.ndarray) -> np.ndarray:
    """Planes that cross at one point."""
    return plane_waves((traces, 300), 0.004, dips[:, None].tolist(), [0.6] * len(dips))


def folded(space: tuple[int, ...], samples: int, dt: float = 0.004) -> np.ndarray:
    """Dense reflections with a fault and a channel; one line of them for a 2-D case."""
    return poststack((*(1, *space)[-2:], samples), dt, seed=3).reshape(*space, samples)


def white(f3: Path | None) -> Iterator[Case]:
    """Gaussian noise, which is white unless the name says otherwise."""
    band, ramp = {"band": (4, 8, 50, 70)}, {"ramp": (0.2, 1, 3)}
    yield Case("Bai linear", paper("bai-linear"), 0.002, {"std": 0.2})
    yield Case("Bai hyperbolic", paper("bai-hyperbolic"), 0.004, {"std": 0.2})
    if f3:
        cube = rsfrank.io.read(f3).data
        crop = cube[32:72, 32:72, 32:160]
        for db in (0, -10, 20):
            yield Case(f"F3 crop, {db} dB", crop.copy, 0.004, {"snr": db})
        yield Case("F3 crop, band-limited", crop.copy, 0.004, {"snr": 0, **band})
        yield Case("F3 line, 5 dB", cube[90].copy, 0.004, {"snr": 5})
    for db in (-10, 5, 20):
        yield Case(f"3-D faulted, {db} dB", lambda: folded((32, 48), 128), 0.004, {"snr": db})
    yield Case("3-D faulted, varying", lambda: folded((32, 48), 128), 0.004, {"snr": 0, **ramp})
    yield Case(
        "3-D faulted, growing with time",
        lambda: folded((24, 32), 300, 0.002),
        0.002,
        {"snr": 0, "rampaxis": 1, **ramp, **band},
    )
    yield Case("3-D curved, 1 ms", lambda: gather((24, 24), 600, 0.001, 40), 0.001, {"snr": -5})
    yield Case("3-D sinuous", lambda: paper("trickett2015")()[:30], 0.004, {"snr": 0, **band})
    for db in (-10, 10):
        yield Case(
            f"3-D crossing, {db} dB", lambda: crossing((30, 30), 128, 0.004), 0.004, {"snr": db}
        )
    for db in (-5, 15):
        yield Case(f"2-D faulted, {db} dB", lambda: folded((200,), 256), 0.004, {"snr": db})
    yield Case("2-D curved, 2 ms", lambda: gather((96,), 500, 0.002, 25), 0.002, {"snr": 0})
    yield Case(
        "2-D curved, 1 ms, varying",
        lambda: gather((96,), 1000, 0.001, 45),
        0.001,
        {"snr": 0, **ramp},
    )
    yield Case("2-D crossing, 0 dB", lambda: crossing((80,), 256, 0.004), 0.004, {"snr": 0})
    yield Case(
        "2-D crossing, band-limited",
        lambda: crossing((60,), 400, 0.002),
        0.002,
        {"snr": 10, **band},
    )
    yield Case(
        "5-D crossing, -10 dB", lambda: crossing((6, 6, 8, 8), 80, 0.004), 0.004, {"snr": -10}
    )
    stripe, edges = {"ramp": (1, 1, 1, 1, 8, 1, 1, 1, 1)}, {"ramp": (4, 1, 1, 4)}
    yield Case("2-D, a noisy stripe", lambda: folded((90,), 200), 0.004, {"snr": 0, **stripe})
    yield Case("2-D, a weak noisy stripe", lambda: folded((90,), 200), 0.004, {"snr": 15, **stripe})
    yield Case(
        "2-D, band-limited at the edges",
        lambda: folded((90,), 200),
        0.004,
        {"snr": 0, **band, **edges},
    )
    yield Case("3-D, noisy edges", lambda: folded((20, 20), 128), 0.004, {"snr": 0, **edges})
    yield Case("2-D fan of 8 dips", lambda: fan(40, np.linspace(-3, 3, 8)), 0.004, {"snr": 15})
    yield Case("2-D aliased", lambda: fan(40, np.array([6, -4.5, 2.5])), 0.004, {"snr": 10})
    yield Case("5-D curved, 5 dB", lambda: gather((6, 6, 8, 12), 80, 0.004, 30), 0.004, {"snr": 5})


def field_like() -> Iterator[Case]:
    """Models in the project's imitation of recorded noise."""
    for db in (0, 10):
        yield Case(f"2-D faulted, {db} dB", lambda: folded((120,), 256), 0.004, {"field": db})
    yield Case("2-D curved, 0 dB", lambda: gather((96,), 500, 0.002, 25), 0.002, {"field": 0})
    yield Case("3-D faulted, -5 dB", lambda: folded((24, 24), 128), 0.004, {"field": -5})


def awkward() -> Iterator[Case]:
    """Signal that is not of low rank, and the noise on which rule=auto does worst."""

    def with_statics() -> np.ndarray:
        return delayed(folded((32,), 256), np.random.default_rng(0).normal(0, 1, 32))

    def uneven() -> np.ndarray:
        chosen = np.sort(np.random.default_rng(0).choice(400, 24, replace=False))
        return gather((400,), 500, 0.004, 25)[chosen]

    def ungained() -> np.ndarray:
        return gather((60,), 500, 0.004, 25) / np.outer(np.arange(2, 62), np.arange(50, 550)) ** 1.5

    for db in (5, 20):
        yield Case(f"4 ms statics, {db} dB", with_statics, 0.004, {"snr": db})
    yield Case("Uneven offsets, 20 dB", uneven, 0.004, {"snr": 20})
    yield Case("Ungained shot, 40 dB", ungained, 0.004, {"snr": 40})
    yield Case("Noise mixed over 7 traces", lambda: folded((120,), 256), 0.004, mixed)
    yield Case("One dip on 400 traces", lambda: fan(400, np.array([0.3])), 0.004, {"snr": -15})


def gaps() -> Iterator[Case]:
    """Half of the traces are missing, at random. All are scored."""
    for space, samples in (((120,), 256), ((24, 24), 128)):
        name = f"{len(space) + 1}-D faulted, half missing"
        mask = np.random.default_rng(0).random(space) > 0.5
        yield Case(name, partial(folded, space, samples), 0.004, {"snr": 5}, mask)


def delayed(data: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """Each trace is later by its own number of samples. Its end wraps round."""
    length = data.shape[-1]
    delay = np.exp(-2j * np.pi * samples[..., None] * np.fft.rfftfreq(length))
    return np.fft.irfft(np.fft.rfft(data) * delay, length)


def mixed(clean: np.ndarray, seed: int) -> np.ndarray:
    """Noise at 5 dB that has been through a mix of seven traces."""
    white = np.random.default_rng(seed).standard_normal(clean.shape)
    return scaled(uniform_filter(white, (7, 3)), clean, 5)


def scaled(noise: np.ndarray, clean: np.ndarray, db: float) -> np.ndarray:
    return noise * (clean.std() / noise.std() * 10 ** (-db / 20))


def scrambled(donor: np.ndarray, db: float, clean: np.ndarray, seed: int) -> np.ndarray:
    """Neighbouring traces of a record, each with a random polarity and delay.

    That leaves no event, but keeps the record's bursts, spectra and contrasts of amplitude.
    """
    rng, (traces, samples) = np.random.default_rng(seed), donor.shape
    count = clean.size // clean.shape[-1]
    rows = (rng.integers(traces) + np.arange(count))[:, None] % traces
    starts = rng.integers(samples) + rng.integers(0, 100, (count, 1))
    noise = donor[rows, (starts + np.arange(clean.shape[-1])) % samples]
    noise = (noise - noise.mean(axis=1, keepdims=True)) * rng.choice([-1, 1], (count, 1))
    return scaled(noise.reshape(clean.shape), clean, db)


def recorded(folder: Path) -> Iterator[Case]:
    """Nearly clean records in the noise of others. docs/auto.md lists the files.

    Those marked * are kept out of the fitting.
    """

    def read(name: str) -> np.ndarray:
        return np.array(rsfrank.io.read(folder / f"{name}.rsf").data, float)

    shots = {name: read(f"land-shot-{name}") for name in ("raw", "oz16", "stratton")}
    for name in ("raw", "oz16"):  # They are ungained, and would be all first breaks.
        shots[name] *= np.linspace(0.02, 1, shots[name].shape[1]) ** 1.5
    donors = shots | {"DAS": read("forge-das")}
    alaska = rsfrank.io.read_segy(folder / "31_81_PR.sgy").data.reshape(534, -1)
    for name, signal, donor, db in (
        ("Gulf of Mexico", read("gom-gather")[:, 1000:1500], "raw", 0),
        ("Gulf of Mexico", read("gom-gather")[:, 1000:1500], "DAS", 5),
        ("Viking Graben", read("viking-gather")[:, 300:800], "oz16", 0),
        ("Salt flank", read("salt-stack")[:160], "stratton", 0),
        ("Teapot Dome", read("teapot-stack")[100:260], "oz16", 10),
        ("F3", read("f3-cube")[90:120, 70:100, 30:158], "stratton", -5),
        ("Alaska*", alaska[200:360, 400:900], "raw", 0),
        ("Alaska*", alaska[200:360, 400:900], "stratton", 10),
        ("Small cube*", read("small-cube")[:, 20:80, 30:230], "DAS", 0),
        ("Small cube*", read("small-cube")[:, 20:80, 30:230], "oz16", 5),
    ):
        noise = partial(scrambled, donors[donor], db)
        yield Case(f"{name} + {donor}, {db} dB", signal.copy, 0.004, noise)
