"""Measures of quality: SNR, local similarity and spectra."""

from rsfrank.qc.similarity import similarity
from rsfrank.qc.snr import snr
from rsfrank.qc.spectra import fk_spectra, spectra

__all__ = ["fk_spectra", "similarity", "snr", "spectra"]
