"""What `dsd selftest` and `dsd station` send to a Pico to test a board. None of it is in a build."""
