"""The drivers, PIO programs and self-test that only the OM32 board has. MicroPython only."""
