"""Finds cells and figures in a run that is kept in results/."""

import re
from dataclasses import dataclass
from pathlib import Path

from dynseq_report import results
from dynseq_report.measures import TIME, Measure, Reading
from dynseq_report.results import Cell


def reading(cell: Cell, measure: Measure = TIME) -> Reading:
    if (found := measure.of(cell)) is None:
        raise LookupError(f"{cell.record['id']} has no {measure.title}")
    return found


def figure(cell: Cell, measure: Measure = TIME) -> float:
    return reading(cell, measure).value


@dataclass(frozen=True)
class Group:
    """The cells of one input and workload, which took turns."""

    cells: list[Cell]

    def __getitem__(self, structure: str) -> Cell:
        return {cell.structure: cell for cell in self.cells}[structure]

    def find(self, structure: str) -> Cell | None:
        return next((cell for cell in self.cells if cell.structure == structure), None)

    def among(self, start: str) -> list[Cell]:
        """The structures whose name starts with a match of the pattern."""
        return [cell for cell in self.cells if re.match(start, cell.structure)]


class KeptRun:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._run = results.load(folder)
        self.all_cells = self._run.cells
        self.context = self._run.record["context"]

    def cells(self, part: str) -> list[Cell]:
        return [c for c in self.all_cells if c.record["part"] == part and c.status == "ok"]

    def group(self, part: str, text: str, workload: str, **shape: int) -> Group:
        """`shape` may give n or sigma, where inputs of one name differ in those."""
        cells = [
            cell
            for cell in self.cells(part)
            if (cell.get("input/name"), cell.workload) == (text, workload)
            and all(cell.get(f"input/{key}") == value for key, value in shape.items())
        ]
        if len({cell.input for cell in cells}) != 1:
            raise LookupError(f"{self.folder} has no single group {part}:{text}/{workload}")
        return Group(cells)

    def minutes(self) -> str:
        return f"{sum(cell.get('seconds/total') or 0 for cell in self.all_cells) / 60:.0f}"

    def machine(self) -> str:
        machine, build = self.context["machine"], self.context["build"]
        compiler = build["compiler"].replace("GNU", "GCC")
        return (
            f"{machine['cores']} cores of an {machine['cpu']}, with {compiler}, "
            f"`{build['flags']}` and the `{build['kernels']}` kernels"
        )
