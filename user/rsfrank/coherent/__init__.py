"""Coherent noise, which is modelled and subtracted.

`linear` removes slow events: it levels the traces (`balance`), splits each slice into `events`, and
tells each one's `speed`. `common` removes the waveform that all channels share.
"""
