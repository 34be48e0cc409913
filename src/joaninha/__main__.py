"""`python -m joaninha`."""

import sys

from joaninha.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
