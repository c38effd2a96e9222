"""The pit board: hears the rail and the PC, and is master of the single wire."""
