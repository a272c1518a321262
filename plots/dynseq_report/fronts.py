"""Each structure's Pareto front of time against space, over all its settings that were run."""

from collections.abc import Iterator
from dataclasses import dataclass

from .measures import SPACE, TIME, Measure, grouped, measures_in
from .results import Cell
from .tables import Entry, Table, column_of, digits

BUDGETS = 8  # the limits on space, and so the rows, in each block of a table


@dataclass(frozen=True)
class Point:
    space: float
    time: float
    cell: Cell


def varies_its_constants(cells: list[Cell]) -> bool:
    """Whether two structures or more each ran over several of their parameters at once."""

    def has_grid(family: list[Cell]) -> bool:
        settings = list({cell.structure: cell.get("settings") for cell in family}.values())
        keys = {key for each in settings for key in each}
        varied = [key for key in keys if len({str(each.get(key)) for each in settings}) > 2]
        return len(varied) > 1

    is_timed = any(TIME.of(cell) and SPACE.of(cell) for cell in cells)
    return is_timed and sum(map(has_grid, grouped(cells, lambda cell: cell.name).values())) > 1


def spaces_in(cells: list[Cell]) -> list[Measure]:
    return measures_in(cells, [SPACE])[::-1]


def front_of(cells: list[Cell], space: Measure) -> list[Point]:
    """The Pareto front of the cells in time and space, from the smallest to the fastest."""
    points = [
        Point(held.value, time.value, cell)
        for cell in cells
        if (held := space.of(cell)) and (time := TIME.of(cell)) and not held.is_doubted
    ]
    front: list[Point] = []
    for point in sorted(points, key=lambda point: (point.space, point.time)):
        if not front or point.time < front[-1].time:
            front.append(point)
    return front


def fronts_by_panel(cells: list[Cell], space: Measure) -> dict[str, dict[str, list[Point]]]:
    panels = {
        title: {
            name: front
            for name, family in grouped(block, lambda cell: cell.name).items()
            if (front := front_of(family, space))
        }
        for title, block in grouped(cells, lambda cell: f"{cell.input}: {cell.workload}").items()
    }
    return {title: fronts for title, fronts in panels.items() if fronts}


def budget_rows(fronts: dict[str, list[Point]], names: list[str]) -> Iterator[list[Entry]]:
    spaces = sorted(point.space for front in fronts.values() for point in front)
    steps = (spaces[0] * (spaces[-1] / spaces[0]) ** (at / BUDGETS) for at in range(1, BUDGETS + 1))
    # Rounding to three digits takes off at most 0.5%, so the last budget admits every point.
    for budget in dict.fromkeys(digits(step * 1.005) for step in steps):
        within = (
            [p.cell for p in fronts.get(name, []) if p.space <= float(budget)] for name in names
        )
        yield [Entry(budget), *column_of([each[-1] if each else None for each in within], TIME)]


def front_table(cells: list[Cell], space: Measure) -> Table:
    titles = {cell.name: cell.title + cell.sign for cell in cells}
    names = list(titles)
    rows = [
        row
        for title, fronts in fronts_by_panel(cells, space).items()
        for row in ([Entry(title)], *budget_rows(fronts, names))
    ]
    caption = f"The least time (ns/op) of each structure within a given {space.title}"
    return Table("", caption, [space.unit, *titles.values()], rows)
