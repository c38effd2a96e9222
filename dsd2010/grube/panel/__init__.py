"""The pit's own switches, button and LEDs."""
