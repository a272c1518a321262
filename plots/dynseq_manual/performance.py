"""The figures of docs/performance.md, and whether the run bears out each of its sentences."""

import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass

from dynseq_report.measures import KNOWN, LATENCY, RATIO, SPACE, TIME, Measure, grouped
from dynseq_report.results import Cell, size_text

from .kept_run import KeptRun, figure
from .notation import Findings, over, percent, span, table, with_best

PLAIN, COMPRESSED, DYNAMIC, STATIC = "tuned$", "tuned-compressed$", "dyn-", "sdsl-"
STRINGS = {
    "`dynamic_string`": PLAIN,
    "`compressed_string`": COMPRESSED,
    "DYNAMIC's best": DYNAMIC,
    "sdsl-lite's best (static)": STATIC,
}
LONG_STRINGS = {title.replace("'s best", ""): start for title, start in STRINGS.items()}
INDEXES = {
    "`text_collection`": "fm-tuned",
    "`compressed_text_collection`": "fm-compressed",
    "`repetitive_text_collection`": "fm-repetitive",
    "DYNAMIC's best": DYNAMIC,
    "ropebwt2": "ropebwt2",
    "sdsl-lite's best (static)": STATIC,
}
QUERIES = ("access", "rank", "select")
OPERATIONS = (*QUERIES, "insert", "erase")
JOBS = ("online-bwt", "lz77", "backward-search")
EDITS = ("typing", "replace", "insert_run", "insert_range", "erase_range", "extract")
RANGES = ("range_count", "quantile", "next_value", "for_each_symbol")


@dataclass(frozen=True)
class Column:
    title: str
    workload: str
    measure: Measure = TIME
    unit: float = 1

    def best(self, cells: list[Cell], start: str) -> Cell | None:
        """Of the structures whose name starts with a match of the pattern."""
        rivals = [
            cell
            for cell in cells
            if cell.workload == self.workload
            and re.match(start, cell.structure)
            and self.measure.of(cell)
        ]
        return min(rivals, key=lambda cell: figure(cell, self.measure)) if rivals else None


def times(workloads: tuple[str, ...]) -> list[Column]:
    return [Column(f"`{each}`, ns", each) for each in workloads]


def by_input(run: KeptRun, part: str) -> dict[str, list[Cell]]:
    return grouped(run.cells(part), lambda cell: str(cell.get("input/name")))


def comparison(inputs: dict[str, list[Cell]], rows: dict[str, str], columns: list[Column]) -> str:
    """A block of rows for each input. A library's row has its best figure in each column."""

    def lines() -> Iterator[list[str]]:
        for name, cells in inputs.items():
            found = {title: [each.best(cells, rows[title]) for each in columns] for title in rows}
            found = {title: line for title, line in found.items() if any(line)}
            texts = [
                with_best(list(entries), column.measure, column.unit)
                for column, entries in zip(columns, zip(*found.values()))
            ]
            for index, (title, *figures) in enumerate(zip(found, *texts)):
                yield [name[0].upper() + name[1:] if index == 0 else "", title, *figures]

    return table(["Input", "Structure", *(each.title for each in columns)], lines())


def speed_ups(
    inputs: list[list[Cell]], workloads: tuple[str, ...], ours: str, rival: str
) -> list[float]:
    """The best rival's time over ours, from the same rounds."""
    pairs = (
        (column.best(cells, rival), column.best(cells, ours))
        for cells in inputs
        for column in times(workloads)
    )
    return [over(theirs, mine) for theirs, mine in pairs if theirs and mine]


def losses(strings: dict[str, list[Cell]], sparse: list[Cell], index: list[Cell]) -> Findings:
    def loses(ours: str, rival: str, cells: list[Cell], column: Column) -> bool:
        mine, theirs = (column.best(cells, each) for each in (ours, rival))
        if not mine or not theirs:
            return False
        return figure(theirs, column.measure) < figure(mine, column.measure)

    def inputs_lost(ours: str, rival: str, column: Column) -> set[str]:
        return {name for name, cells in strings.items() if loses(ours, rival, cells, column)}

    space, slowest = Column("", "rank", SPACE), Column("", "insert", LATENCY)
    bits = {"random bits", "sparse bits"}
    sparse_cells = (strings["sparse bits"], strings["sparse bits"], sparse)
    return {
        "static bits": all(bits <= inputs_lost(PLAIN, STATIC, each) for each in times(QUERIES))
        and "word ids" in inputs_lost(PLAIN, STATIC, Column("", "select")),
        "slowest insert": len(inputs_lost(PLAIN, DYNAMIC, slowest)) > len(strings) / 2
        and inputs_lost(COMPRESSED, DYNAMIC, slowest) == set(strings),
        "larger": {"DNA", "English"} <= inputs_lost("tuned", DYNAMIC, space)
        and len(inputs_lost("tuned", STATIC, space)) > len(strings) / 2,
        "sparse bits": all(
            loses(COMPRESSED, DYNAMIC, cells, Column("", workload))
            for cells, workload in zip(sparse_cells, ("access", "rank", "replace"))
        ),
        "static index": all(
            loses("fm-compressed", STATIC, index, each) for each in times(("count", "locate"))
        ),
    }


def figures(run: KeptRun) -> Findings:
    strings, jobs, indexes = (by_input(run, part) for part in ("strings", "jobs", "indexes"))
    space = Column("Bits per symbol", "rank", SPACE)
    slowest = Column("Slowest `insert`, µs", "insert", LATENCY, 1e3)
    longest = {
        f"{name}, n = {size_text(n)}": [cell for cell in cells if cell.get("input/n") == n]
        for name, cells in by_input(run, "lengths").items()
        for n in [max(int(cell.get("input/n")) for cell in cells)]
    }
    batch = Column("`rank` in batches, ns", "rank in batches")
    searches = [Column(f"`{each}`, µs", each, unit=1e3) for each in ("count", "locate")]
    builds = [Column("Build, ns per byte", "build"), Column("Bits per byte", "build", SPACE)]
    builds += [Column("Peak of the build, bits per byte", "build", KNOWN["peak"])]
    reads = [Column("One at a time, ns per base", "build")]
    reads += [Column("In a batch, ns per base", "batch")]
    reads += [Column("Resident bits per base", "build", KNOWN["resident"])]
    margins = [each.margin for cell in run.all_cells if (each := RATIO.of(cell)) and each.margin]
    everywhere = list(strings.values())
    return losses(strings, by_input(run, "editing")["sparse bits"], indexes["English"]) | {
        "machine": run.machine(),
        "margin": percent(statistics.median(margins)),
        "strings": comparison(strings, STRINGS, [space, *times(OPERATIONS), slowest]),
        "longest": comparison(longest, LONG_STRINGS, [space, *times(("rank", "insert")), batch]),
        "jobs": comparison(jobs, STRINGS, times(JOBS)),
        "edits": comparison(by_input(run, "editing"), STRINGS, times(EDITS)),
        "ranges": comparison(by_input(run, "ranges"), STRINGS, times(RANGES)),
        "indexes": comparison(indexes, INDEXES, builds + searches),
        "reads": comparison(by_input(run, "reads"), INDEXES, reads),
        "query speed-up": span(speed_ups(everywhere, QUERIES, PLAIN, DYNAMIC)),
        "update speed-up": span(speed_ups(everywhere, OPERATIONS[3:], PLAIN, DYNAMIC)),
    }
