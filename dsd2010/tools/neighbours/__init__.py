"""The neighbouring systems on the host: their tools and virtual devices."""
