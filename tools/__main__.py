"""`python -m ringlet.tools` is the `ringlet` command, for when the scripts folder is not on the path."""

import sys

from .cli.app import main

if __name__ == "__main__":
    sys.exit(main())
