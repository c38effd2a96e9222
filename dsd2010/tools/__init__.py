"""The `dsd` command and what stands behind it. Runs on the host only."""
