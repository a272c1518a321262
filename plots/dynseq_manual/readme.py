"""The figures of README.md."""

from collections.abc import Iterator

from dynseq_report.measures import LATENCY, SPACE, grouped
from dynseq_report.results import Cell

from .kept_run import Group, KeptRun, figure
from .notation import against, length_of, number, table
from .performance import CLASSES, DYNAMIC, STATIC, lead_in

WORKLOADS = ("rank", "insert", "at one spot")


def latency_of(cell: Cell) -> float:
    return figure(cell, LATENCY)


def rows_for(title: str, inserts: list[Group], rank: Group | None) -> Iterator[list[str]]:
    """The first of `inserts` gives the time and the space, and all give the worst case."""
    updates = inserts[0]
    slowest = {
        cell.structure: max((each[cell.structure] for each in inserts), key=latency_of)
        for cell in updates.cells
    }
    for ours, name in CLASSES.items():
        cell, rivals = updates[ours], updates.among(DYNAMIC)
        yield [
            f"{title}, n = {length_of(updates)}",
            name,
            against(cell, rivals, SPACE),
            against(slowest[ours], (slowest[each.structure] for each in rivals), LATENCY, 1e3),
            number(cell).split()[0],
            lead_in(updates, ours, DYNAMIC),
            *(lead_in(rank, ours, each) if rank else "–" for each in (DYNAMIC, STATIC)),
        ]


def headline_table(run: KeptRun) -> str:
    """Each alphabet at its least and its greatest length, and then the job."""
    rows: list[list[str]] = []
    for text in ("bits", "bytes"):
        part = f"headline {text}"
        lengths = grouped(run.cells(part), lambda cell: int(cell.get("input/n")))
        for n in (min(lengths), max(lengths)):
            rank, *inserts = (run.group(part, text, each, n=n) for each in WORKLOADS)
            rows += rows_for(text.title(), inserts, rank)
    rows += rows_for("Online BWT", [run.group("headline job", "english", "online-bwt")], None)
    header = ["Input", "Class", "Bits per symbol", "Slowest insert, µs", "`insert`, ns"]
    return table([*header, "`insert` lead", "`rank` lead", "`rank` lead over sdsl-lite"], rows)


def figures(run: KeptRun) -> dict[str, str]:
    return {"headlines": headline_table(run), "headlines minutes": run.minutes()}
