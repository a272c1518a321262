"""Reads a result folder."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
UPDATES = ("insert", "erase", "update", "replace")  # and all whose names start with one of these
RECONSTRUCTION = "[r]"

Json = dict[str, Any]

# What the harness notes of the bundled structures, by their names.
STRUCTURES: Json = json.loads(Path(__file__).with_name("structures.json").read_text("utf-8"))


class BadResults(Exception):
    """The message names the cause and the remedy."""


@dataclass(frozen=True)
class Cell:
    record: Json

    @property
    def id_in_part(self) -> str:
        """The cell's name without the prefix of its part."""
        return str(self.record["id"]).removeprefix(f"{self.record['part']}:")

    @property
    def name(self) -> str:
        return str(self.record["structure"])

    @property
    def structure(self) -> str:
        """The structure's name with its parameters."""
        return self.name + (f"({self.record['params']})" if self.record["params"] else "")

    @property
    def title(self) -> str:
        """The structure's title in print, without parameters. A suite may give another."""
        return str(STRUCTURES.get(self.name, {}).get("title", self.name))

    @property
    def sign(self) -> str:
        """The sign after the structure's name that marks a reconstruction, or ""."""
        return f" {RECONSTRUCTION}" if self.record.get("reconstruction") else ""

    @property
    def input(self) -> str:
        facts = self.record["input"]
        alphabet = "" if self.record["problem"] == "sums" else f", σ = {size_text(facts['sigma'])}"
        return f"{facts['name']}, n = {size_text(facts['n'])}{alphabet}"

    @property
    def workload(self) -> str:
        return str(self.record["workload"]["name"])

    @property
    def setting(self) -> tuple[str, str, str]:
        """The part, input and workload, which the cells that ran side by side share."""
        return self.record["part"], self.input, self.workload

    @property
    def status(self) -> str:
        return str(self.record["status"])

    @property
    def update_share(self) -> float | None:
        """The share of operations that are updates, or None for a bulk build."""
        workload = self.record["workload"]
        if workload["kind"] != "mix":
            return None if workload["kind"] == "build" else float(workload.get("updates") != 0)
        weights = workload["mix"]
        edits = sum(weight for name, weight in weights.items() if name.startswith(UPDATES))
        return float(edits / sum(weights.values()))

    def get(self, path: str) -> Any:
        """The field at "a/b/c", or None."""
        value: Any = self.record
        for key in path.split("/"):
            value = value.get(key) if isinstance(value, dict) else None
        return value


@dataclass(frozen=True)
class Part:
    name: str
    suite: Json
    cells: list[Cell]


@dataclass(frozen=True)
class Run:
    record: Json
    cells: list[Cell]

    @property
    def parts(self) -> list[Part]:
        suite = self.record["suite"]
        named = suite.get("parts", [suite | {"name": self.record["name"]}])
        return [
            Part(each["name"], each, [c for c in self.cells if c.record["part"] == each["name"]])
            for each in named
        ]


def as_list(value: Any) -> list[Any]:
    """In a suite, a value may stand for a list of itself."""
    return value if isinstance(value, list) else [value]


def size_text(value: float) -> str:
    """A number as text, with powers of two from 1024 on written as powers."""
    whole = int(value)
    if whole == value and whole >= 1024 and whole & (whole - 1) == 0:
        return "2" + str(whole.bit_length() - 1).translate(
            str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
        )
    return str(whole) if whole == value else f"{value:.3g}"


def judged(folder: Path) -> Json | None:
    """Has the harness complete the record of an interrupted run or of an earlier release."""
    root = Path(__file__).resolve().parents[2]  # of a checkout, or share/ of an installation
    places = [os.environ.get("DYNSEQ_BUILD", ""), root / "build", root.parent / "bin"]
    search = os.pathsep.join(map(str, filter(None, [*places, os.environ.get("PATH")])))
    if (harness := shutil.which("dynseq-bench", path=search)) is None:
        print(f"Build dynseq-bench to see all of {folder}, and its summary.", file=sys.stderr)
        return None
    process = subprocess.run([harness, "record", folder], capture_output=True, encoding="utf-8")
    if process.returncode != 0:
        raise BadResults(process.stderr.strip().removeprefix("dynseq-bench: "))
    return dict(json.loads(process.stdout))


def load(folder: Path) -> Run:
    path = folder / "results.json"
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if (version := record["format_version"]) != FORMAT_VERSION:
            raise BadResults(f"{path} has format version {version}. Use a newer dynseq-report.")
        if not record["complete"] or "overviews" not in record:
            record = judged(folder) or record
        by_id = {cell["id"]: Cell(cell) for cell in record["cells"]}
        run = Run(record, [by_id[name] for name in record["planned"] if name in by_id])
        if sum(len(part.cells) for part in run.parts) != len(run.cells):
            raise ValueError("a cell belongs to no part")
    except OSError as error:
        raise BadResults(f"cannot read {path}: {error.strerror}. Give the --out folder of a run.")
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise BadResults(f"{path} is not a result file of dynseq-bench ({error}).")
    return run
