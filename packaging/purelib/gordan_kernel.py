"""Starts the kernel from the binary of the same wheel, which need not be on the PATH."""

import os
import subprocess
import sys
from importlib.metadata import files


def main() -> int:
    installed = files("gordan") or []
    binary = next(file for file in installed if file.name in ("gordan", "gordan.exe"))
    command = [str(binary.locate()), "--kernel", *sys.argv[1:]]
    # On Windows, exec would end the process that Jupyter watches.
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(command[0], command)


if __name__ == "__main__":
    sys.exit(main())
