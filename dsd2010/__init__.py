"""The DSD2010 turntable controller: the import root on the boards and on the host."""

import sys

__version__ = "0.1.0"

# Old names keep working on the host. A build follows `import` statements, so this is none.
if sys.implementation.name != "micropython":
    __import__("dsd2010.tools.moved_hook")
