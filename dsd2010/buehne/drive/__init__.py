"""Runs the motor, and watches it."""
