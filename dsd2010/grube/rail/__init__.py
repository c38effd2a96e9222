"""Commands from the rail: from its levels to what a key does."""
