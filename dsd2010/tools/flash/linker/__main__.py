"""python -m dsd2010.tools.flash.linker BOARD: the linked text, with a traceback's line numbers."""

import sys

from dsd2010.tools.flash.build import SOURCE
from dsd2010.tools.flash.linker.link import link

if __name__ == "__main__":
    for name, text in link(SOURCE / sys.argv[1] / "main.py", SOURCE).items():
        for number, line in enumerate(text.splitlines(), 1):
            print(f"{name.rpartition('.')[2]}.py:{number:<6}{line}")
