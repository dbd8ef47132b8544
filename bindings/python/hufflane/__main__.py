"""Runs the `hufflane` command, a native program that lies inside the package."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    program = os.path.join(os.path.dirname(_native.__file__), "bin", "hufflane")
    # Python ignores these, and the command would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["hufflane", *sys.argv[1:]])


if __name__ == "__main__":
    main()
