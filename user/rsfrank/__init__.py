"""Seismic noise suppression by rank reduction."""
