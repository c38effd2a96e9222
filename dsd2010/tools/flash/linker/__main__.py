"""python -m dsd2010.tools.flash.linker BOARD: the linked text, with a traceback's line numbers."""

import sys

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.linker.link import link
from dsd2010.tools.flash.linker.modules import SOURCE

if __name__ == "__main__":
    main = SOURCE.joinpath(*sys.argv[1:2], "main.py")
    if not main.is_file():
        sys.exit("Name a board whose firmware is linked: grube or buehne.")
    try:
        texts = link(main, SOURCE)
    except UserError as error:
        sys.exit(str(error))
    for name, text in texts.items():
        for number, line in enumerate(text.splitlines(), 1):
            print(f"{name.rpartition('.')[2]}.py:{number:<6}{line}")
