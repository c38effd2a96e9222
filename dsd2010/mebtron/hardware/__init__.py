"""The drivers, PIO programs and self-test that only the MEB-Tron interface has. MicroPython only."""
