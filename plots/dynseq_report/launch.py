"""Starts a command under a Python that has the libraries."""

import importlib
import importlib.metadata
import importlib.util
import os
import re
import sys

LIBRARIES = {"matplotlib": (3, 6), "jinja2": (2, 0), "jsonschema": (4, 0)}  # the least versions


def is_usable(name: str) -> bool:
    if importlib.util.find_spec(name) is None:
        return False
    numbers = re.findall(r"\d+", importlib.metadata.version(name))
    return tuple(map(int, numbers[:2])) >= LIBRARIES[name]


def launch(module: str) -> int:
    if sys.version_info >= (3, 10) and all(map(is_usable, LIBRARIES)):
        return int(importlib.import_module(f".{module}", __package__).main())
    # pyenv's Python, or a virtual environment's, does not see the system's packages.
    python = os.environ.get("PYTHON", "/usr/bin/python3")
    if os.environ.get("DYNSEQ_TRIED") != python and os.access(python, os.X_OK):
        os.execve(python, [python, *sys.argv], {**os.environ, "DYNSEQ_TRIED": python})
    wanted = ", ".join(f"{name} {major}.{minor}" for name, (major, minor) in LIBRARIES.items())
    print(
        f"{os.path.basename(sys.argv[0])}: needs Python 3.10 with {wanted}, or later ones. "
        "Install them, or set PYTHON to the path of a Python that has them.",
        file=sys.stderr,
    )
    return 2
