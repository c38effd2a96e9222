"""Lights, signals and sound."""
