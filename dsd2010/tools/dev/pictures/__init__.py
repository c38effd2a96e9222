"""Draws the manual's waveforms and circuits. `make pictures` runs it."""
