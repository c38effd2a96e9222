"""One drag-and-drop file for a board: MicroPython and the firmware together."""
