"""Starts a command under a Python that has the libraries."""

import importlib
import importlib.util
import os
import sys

SYSTEM_PYTHON = "/usr/bin/python3"


def launch(module: str) -> int:
    missing = [name for name in ("matplotlib", "jinja2") if importlib.util.find_spec(name) is None]
    if missing:
        # pyenv's Python, or a virtual environment's, does not see the system's packages.
        if sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON):
            os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
        print(f"{sys.argv[0]}: install python3-{' and python3-'.join(missing)}.", file=sys.stderr)
        return 2
    return int(importlib.import_module(f".{module}", __package__).main())
