"""Links the modules of a board into one, which MicroPython loads sooner and keeps in less heap."""
