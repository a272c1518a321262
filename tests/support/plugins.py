"""Plugins for the tests, made from the examples."""

import shutil

from conftest import ROOT

EXAMPLES = ROOT / "examples"
C_ARRAY = (EXAMPLES / "c_array.c").read_text()
EVERYTHING = [
    {"mix": dict.fromkeys(["access", "rank", "select", "insert", "erase"], 1), "operations": 500}
]


def c_plugin(bench, *changes, name="mine.c"):
    """The C example, with each first text of a pair replaced by the second."""
    text = C_ARRAY
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (bench.folder / name).write_text(text)
    return name


def own_repository(bench, *changes):
    """The example in the bench's folder. A change is a file, an old text and a new one."""
    shutil.copytree(EXAMPLES / "own_repository", bench.folder, dirs_exist_ok=True)
    for name, old, new in changes:
        text = (bench.folder / name).read_text()
        assert old in text
        (bench.folder / name).write_text(text.replace(old, new))
