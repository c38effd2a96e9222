"""The pit's end of the single wire to the bridge."""
