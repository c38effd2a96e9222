"""The DSD2010 turntable controller: the import root on the boards and on the host."""

__version__ = "0.1.0"
