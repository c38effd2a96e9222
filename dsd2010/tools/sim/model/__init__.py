"""The physical turntable. It knows nothing of the firmware."""
