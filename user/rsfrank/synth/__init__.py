"""Synthetic data: the papers' models, plane waves, post-stack cubes and noise."""

from rsfrank.synth.events import plane_waves
from rsfrank.synth.geology import poststack, unmigrated
from rsfrank.synth.noise import Noise, field_noise
from rsfrank.synth.papers import PAPER_MODELS, Model

__all__ = [
    "PAPER_MODELS",
    "Model",
    "Noise",
    "field_noise",
    "plane_waves",
    "poststack",
    "unmigrated",
]
