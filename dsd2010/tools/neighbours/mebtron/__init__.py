"""The MEB-Tron interface on the host: its cards, the virtual and the emulated board, and a terminal."""
