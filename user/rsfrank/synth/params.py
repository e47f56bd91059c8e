"""The parameters of sfrrnoise and `add_noise`, which are the fields of `Noise`."""

from typing import Any

from rsfrank.params import Param
from rsfrank.synth.noise import Noise


def _field(name: str, kind: str, text: str, **limits: Any) -> Param:
    return Param(name, kind, getattr(Noise, name), text, **limits)


def _fraction(name: str, text: str) -> Param:
    return _field(name, "float", f"fraction of the traces {text}", minimum=0, maximum=1)


def _decibels(name: str, text: str) -> Param:
    return _field(name, "float", text, minimum=-200, maximum=200)


SEED = _field("seed", "int", "seed of the random numbers", minimum=0)
NOISE_KINDS = (
    _decibels("snr", "energy of the data over that of the Gaussian noise, in dB; met exactly"),
    _field("std", "float", "in place of snr, the deviation before band and ramp", minimum=0),
    _decibels("field", "energy of the data over that of field-like noise, in dB"),
    SEED,
    _field("band", "floats", "2 or 4 corners in Hz, for Gaussian and erratic noise"),
    _field("ramp", "floats", "gains of the Gaussian noise, spread evenly along rampaxis"),
    _field("rampaxis", "int", "the axis of ramp, numbered as in RSF; 1 is time", minimum=1),
    _fraction("erratic", "that get strong random noise"),
    _fraction("hum", "that get a power line's cosine"),
    _field("humfreq", "float", "frequency of the hum in Hz"),
    _field("peak", "float", "peak of erratic noise and hum, over the data's", minimum=0),
    _decibels("badsnr", "in place of peak, the data over erratic noise and hum, in dB"),
    _fraction("dead", "that are set to zero, last of all"),
)
