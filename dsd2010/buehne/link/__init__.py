"""The bridge's end of the single wire, and what it reports there."""
