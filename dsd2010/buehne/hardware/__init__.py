"""The drivers, PIO programs and self-test that only the bridge has. MicroPython only."""
