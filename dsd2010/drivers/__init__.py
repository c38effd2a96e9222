"""The RP2040 behind the ports of `core.ports`. Runs on MicroPython only."""
