"""Starts a command under a Python that has the libraries."""

import importlib
import importlib.util
import os
import sys

LIBRARIES = ("matplotlib", "jinja2", "jsonschema")


def launch(module: str) -> int:
    if sys.version_info >= (3, 10) and all(map(importlib.util.find_spec, LIBRARIES)):
        return int(importlib.import_module(f".{module}", __package__).main())
    # pyenv's Python, or a virtual environment's, does not see the system's packages.
    python = os.environ.get("PYTHON", "/usr/bin/python3")
    if os.environ.get("DYNSEQ_TRIED") != python and os.access(python, os.X_OK):
        os.execve(python, [python, *sys.argv], {**os.environ, "DYNSEQ_TRIED": python})
    print(
        f"{os.path.basename(sys.argv[0])}: needs Python 3.10 or later with {', '.join(LIBRARIES)}. "
        "Install them, or set PYTHON to the path of a Python that has them.",
        file=sys.stderr,
    )
    return 2
