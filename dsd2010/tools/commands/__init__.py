"""One module for each command of `dsd`."""
