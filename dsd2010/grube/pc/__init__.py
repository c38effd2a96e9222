"""The DSD2010's PC protocol, on RS232 and on USB."""
