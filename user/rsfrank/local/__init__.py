"""Transforms and statistics that look only at a sample's surroundings.

`short_time` gives spectra in time windows, and `wavenumbers` the plane waves of a tile. Each has an
adjoint. `spectrum` chooses the windows and the band, and `smoothing` has
running means, medians and minima.
"""
