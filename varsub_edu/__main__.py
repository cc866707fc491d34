"""Run the command line as ``python -m varsub_edu``."""

import sys

from varsub_edu.cli import main

if __name__ == "__main__":
    sys.exit(main())
