"""The drivers, PIO programs and self-test that only the pit has. MicroPython only."""
