"""The drivers, PIO programs and self-test that only the display board has. MicroPython only."""
