"""One decoder for each kind of line, and what several of them share."""
