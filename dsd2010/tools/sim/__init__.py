"""The virtual turntable: the firmware logic on CPython against the physical model."""
