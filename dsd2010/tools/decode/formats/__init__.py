"""Reads the file formats of logic analysers into a `Recording`."""
