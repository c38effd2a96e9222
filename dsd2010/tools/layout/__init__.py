"""The virtual table in real time, with its neighbours: what `dsd sim` and `dsd console --virtual` run."""
