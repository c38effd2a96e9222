"""The contents of packets, frames and registers in plain words."""
