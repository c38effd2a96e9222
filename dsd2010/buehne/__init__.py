"""The bridge board: turns the bridge, and is slave of the single wire."""
