"""The display board (4): a hand panel on the pit's RS232 port."""
