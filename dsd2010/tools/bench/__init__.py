"""The emulated bench: the built files on real MicroPython in emulated RP2040s."""
