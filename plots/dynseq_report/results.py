"""Reads results.json."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1


class BadResults(Exception):
    """The message names the cause and the remedy."""


@dataclass(frozen=True)
class Cell:
    record: dict[str, Any]

    @property
    def structure(self) -> str:
        params = self.record["params"]
        return str(self.record["structure"]) + (f"({params})" if params else "")

    @property
    def input(self) -> str:
        facts = self.record["input"]
        return f"{facts['name']}, n = {facts['n']}, σ = {facts['sigma']}"

    @property
    def workload(self) -> str:
        return str(self.record["workload"]["name"])

    def figure(self, part: str, field: str) -> float | None:
        value = self.record.get(part, {}).get(field)
        return None if value is None else float(value)


def load(folder: Path) -> list[Cell]:
    path = folder / "results.json"
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        version, cells = record["format_version"], record["cells"]
    except OSError as error:
        raise BadResults(f"cannot read {path}: {error.strerror}. Give the --out folder of a run.")
    except (ValueError, KeyError, TypeError) as error:
        raise BadResults(f"{path} is not a result file of dynseq-bench ({error}).")
    if version != FORMAT_VERSION:
        raise BadResults(f"{path} has format version {version}. Use a newer dynseq-report.")
    return [Cell(cell) for cell in cells]
