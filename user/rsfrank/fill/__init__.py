"""Interpolation and separation: missing traces, finer and off-grid sampling, and blended shots.

`waves` are the plane waves of a tile, and `sampling` says where the traces lie.
`slices` fits them under the wavenumber spectra of `prior`, and `patch` does so for every tile of a
patch's `layout`. `finer` and `regrid` hand patches to the engine, by way of `patchwise`.
So does `deblend`, for `separate`, which inverts the blending of `firing`.
"""
