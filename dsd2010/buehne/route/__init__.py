"""Where a move ends, also when the bridge must first find out where it is."""
