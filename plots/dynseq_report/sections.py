"""Chooses the tables and figures of a part by what its suite varied."""

from collections import Counter
from collections.abc import Iterator

from . import tables
from .bounds import bounds_table
from .figures import comparisons, curves, latency
from .figures.canvas import Drawing, Looks
from .measures import clear_best, grouped, measures_in
from .results import Cell, Part
from .sweeps import Sweep, find_sweeps
from .tables import Table


class Section:
    def __init__(self, part: Part) -> None:
        self.part = part
        self._cells = [cell for cell in part.cells if cell.status != "unsupported"]
        self._measures = measures_in(self._cells)
        self._sweeps = find_sweeps(self._cells)

    def _unswept(self, sweeps: list[Sweep]) -> list[Cell]:
        swept = {cell.record["id"] for sweep in sweeps for cell in sweep.cells}
        return [cell for cell in self._cells if cell.record["id"] not in swept]

    def tables(self) -> Iterator[Table]:
        yield from bounds_table(self.part)
        for measure in self._measures:
            yield from tables.workload_tables(self._unswept(self._sweeps), measure)
            for sweep in self._sweeps:
                yield from tables.sweep_tables(sweep, measure)
                yield from tables.fit_table(sweep, measure) if sweep.axis.name == "n" else ()

    def drawings(self, looks: Looks) -> Iterator[Drawing]:
        for measure in self._measures:
            yield from comparisons.draw_workloads(self._unswept(self._sweeps), measure, looks)
            for sweep in self._sweeps:
                yield from curves.draw_curves(sweep, measure, looks)
                yield from curves.draw_fits(sweep, measure, looks) if sweep.axis.name == "n" else ()
        # A sweep of a structure's own parameter belongs on the front; one of the input does not.
        fixed = self._unswept([each for each in self._sweeps if not each.is_of_structure])
        families = {
            name: f"{series} by {sweep.axis.label}"
            for sweep in self._sweeps
            if sweep.is_of_structure
            for name, series in sweep.joined.items()
        }
        yield from comparisons.draw_fronts(fixed, families, looks)
        yield from comparisons.draw_components(self._cells)
        yield from latency.draw_latency(fixed, looks)

    def findings(self) -> list[str]:
        """Which structures lead, counted over the inputs and workloads where several ran."""
        groups = grouped(self._cells, lambda cell: (cell.input, cell.workload)).values()
        sentences = []
        for measure in self._measures:
            contests = [own for own in groups if sum(bool(measure.of(cell)) for cell in own) > 1]
            winners = [(own, clear_best([measure.of(cell) for cell in own])) for own in contests]
            wins = Counter(own[index].structure for own, index in winners if index is not None)
            counts = [f"{name} in {count}" for name, count in wins.most_common()]
            if undecided := len(contests) - wins.total():
                counts.append(f"no clear lead in {undecided}")
            if contests:
                sentences.append(
                    f"Lowest {measure.title}, of {len(contests)} comparisons: {'; '.join(counts)}."
                )
        return sentences
