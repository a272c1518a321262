"""What a report opens with: time against space, and each input's table and sentences."""

from dataclasses import dataclass

from .default_layout import patterns_for
from .figures.chart import MOST_PANELS
from .measures import SPACE, TIME, declared_in, grouped
from .results import Cell, Json, Run
from .tables import Entry, Table, column_of
from .titles import as_title


@dataclass(frozen=True)
class Overview:
    table: Table
    sentences: list[str]


def overview_of(stored: Json, run: Run, titles: Json) -> Overview:
    """One input's table and sentences, as the harness stored them and the terminal shows them."""
    measures = {each.key: each for each in declared_in(run.record).values()}
    by_id = {cell.record["id"]: cell for cell in run.cells}
    places = [[by_id.get(name) for name in row["cells"]] for row in stored["rows"]]
    header, columns = ["structure", "name in suites"], []
    for column, cells in zip(stored["columns"], zip(*places)):
        measure = measures[column["measure"]]
        unit, factor = ("µs", 1e-3) if measure.key == "max_ns" else (measure.unit, 1)
        header.append(f"{as_title(column['title'])} ({unit.removesuffix('/op')})")
        columns.append(column_of(list(cells), measure, factor))
    rows = []
    for row, cells, *entries in zip(stored["rows"], places, *columns):
        sign = next((cell.sign for cell in cells if cell and cell.sign), "")
        title = as_title(titles.get(row["structure"], row["title"]))
        rows.append([Entry(title + sign), Entry(row["structure"]), *entries])
    table = Table("overview", stored["heading"], header, rows, 2, unprinted=1)
    return Overview(table, list(map(as_title, stored["sentences"])))


def overviews(run: Run, more_titles: Json) -> list[Overview]:
    titles = run.record["suite"].get("titles", {}) | more_titles
    return [overview_of(each, run, titles) for each in run.record.get("overviews", [])]


def opening_figure(run: Run) -> list[Json]:
    """The layout item of the opening figure, for the first input that has both time and space."""
    placed: list[Cell] = [cell for cell in run.cells if SPACE.of(cell) and TIME.of(cell)]
    if not placed:
        return []
    first = [cell for cell in placed if cell.setting[:2] == placed[0].setting[:2]]
    shown = list(grouped(first, lambda cell: cell.workload).values())[:MOST_PANELS]
    part = next(each for each in run.parts if each.name == placed[0].record["part"])
    return [
        {
            "name": "time-and-space",
            "caption": "Time against space. Lower and further left is better",
            "part": part.name,
            "cells": patterns_for(sum(shown, []), part.cells),
            "x": SPACE.key,
            "y": TIME.key,
            "width": 1 + (len(shown) > 1),
            "titles": run.record["suite"].get("titles", {}) | part.suite.get("titles", {}),
        }
    ]
