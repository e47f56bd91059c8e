"""Synthetic data: the papers' models, plane waves, a post-stack cube and noise."""

from rsfrank.synth.events import plane_waves
from rsfrank.synth.geology import poststack
from rsfrank.synth.noise import Noise, field_noise
from rsfrank.synth.papers import PAPER_MODELS, Model

__all__ = ["PAPER_MODELS", "Model", "Noise", "field_noise", "plane_waves", "poststack"]
