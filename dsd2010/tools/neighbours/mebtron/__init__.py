"""The MEB-Tron interface on the host: its cards, the virtual board, and a terminal."""
