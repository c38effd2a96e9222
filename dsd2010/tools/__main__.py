import sys

from dsd2010.tools.cli import main

sys.exit(main())
