"""Makes the tables that a layout asks for."""

import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from . import fits, fronts
from .bounds import bounds_table
from .keys import Key, suggestion, without
from .measures import clear_best, grouped
from .model import tables as model
from .request import NoCells, Request
from .results import BadResults, Cell
from .tables import Entry, Table, digits, entry_of
from .titles import as_title


class Grid:
    """Rows and nested columns, with one or more values in each place."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._columns = request.keys("columns")
        is_across = any(key.name.startswith("structure") for key in self._columns)
        self._rows = request.keys("rows", "workload" if is_across else "structure")
        self._values = request.keys("values", "ns_per_op")
        if not self._rows:
            raise BadResults('a table needs a key in "rows".')
        self._units = {request.key(n).name: u for n, u in request.spec.get("units", {}).items()}
        for name in self._units.keys() - {key.name for key in self._values}:
            choices = suggestion(name, [key.name for key in self._values])
            raise BadResults(f'"units" names {name}, which is not among the values. {choices}')
        self._blocks = request.dividers("blocks", self._rows + self._columns)

    def _title(self, key: Key) -> str:
        return self._request.title(key, self._units.get(key.name))

    def _entries(self, places: list[list[Cell]], key: Key) -> list[Entry]:
        """Marks the best among the structures that ran side by side, wherever they stand."""
        readings = [
            self._request.reading(key, cells, self._units.get(key.name)) for cells in places
        ]

        def rivals_of(at: int) -> str:
            cell = places[at][0]
            return without(f"{cell.record['part']} {cell.input} {cell.workload}", ["seed"])

        best = set()
        for rivals in grouped(filter(readings.__getitem__, range(len(places))), rivals_of).values():
            if key.measure and (at := clear_best([readings[each] for each in rivals])) is not None:
                best.add(rivals[at])
        return [
            entry_of(cells[0] if cells else None, reading, at in best)
            for at, (cells, reading) in enumerate(zip(places, readings))
        ]

    def _body(self, cells: list[Cell], columns: list[tuple[str, ...]]) -> list[list[Entry]]:
        rows = self._request.arranged(cells, self._rows)
        by_row = [self._request.arranged(row_cells, self._columns) for row_cells in rows.values()]
        places = [row.get(column, []) for row in by_row for column in columns]
        values = zip(*(self._entries(places, key) for key in self._values))
        lines = [
            [*map(Entry, labels), *(each for _ in columns for each in next(values))]
            for labels in rows
        ]
        return [line for line in lines if any(e.text != "–" for e in line[len(self._rows) :])]

    def _table(self, columns: dict[tuple[str, ...], list[Cell]]) -> Table:
        request = self._request
        rows: list[list[Entry]] = []
        for cells in request.arranged(request.cells, self._blocks).values():
            heading = request.heading(self._blocks, cells[0])
            if body := self._body(cells, list(columns)):
                rows += [[Entry(heading)]] * bool(heading) + body
        has_one = len(self._values) == 1 and self._columns
        name = request.naming.label if has_one and len(self._columns) == 1 else request.naming.told
        ends = [[]] if has_one else [[self._title(each)] for each in self._values]
        paths = [
            (*(name(key, cells[0]) for key in self._columns), *end)
            for cells in columns.values()
            for end in ends
        ]
        blank = ("",) * (len(paths[0]) - 1)
        paths = [(*blank, request.title(key)) for key in self._rows] + paths
        caption = " and ".join(map(self._title, self._values))
        caption += f", by {' and '.join(map(request.title, self._columns))}" * bool(self._columns)
        above = tuple(path[:-1] for path in paths) if blank else ()
        header = [path[-1] for path in paths]
        quantity = self._title(self._values[0]) if has_one else ""
        caption = caption[:1].upper() + caption[1:]
        return Table("", caption, header, rows, len(self._rows), above, quantity)

    def tables(self) -> Iterator[Table]:
        request = self._request
        for key in self._values:
            request.require_figures(key, request.cells)
        columns = [
            (labels, cells)
            for labels, cells in request.arranged(request.cells, self._columns).items()
            if any(request.reading(key, [cell]) for key in self._values for cell in cells)
        ]
        most = request.spec.get("most_columns", len(columns))
        for first in range(0, len(columns), most):
            yield self._table(dict(columns[first : first + most]))


def fit_tables(request: Request) -> Iterator[Table]:
    header = ["structure", "the data", "b, lg n", "off (%)", "b, lg n / lg lg n", "off (%)"]
    for key in request.keys("values", "ns_per_op"):
        rows = []
        for heading, curves in grouped(fits.curves_in(request, key), lambda c: c.heading).items():
            rows.append([Entry(heading)])
            for each in curves:
                halves = ((y.high - y.low) / 2 / (y.value or 1) for _, y in each.points)
                verdict = fits.verdict(each.models, statistics.median(halves))
                figures = [digits(x) for m in each.models for x in (m.slope, 100 * m.residual)]
                rows.append(list(map(Entry, [each.label, verdict, *figures])))
        caption = f"Fits of a + b·f(n) to {request.title(key)}, with their residuals"
        yield Table("", caption, header, rows, 2)


def bound_tables(request: Request) -> Iterator[Table]:
    for part in request.run.parts:
        if request.spec.get("part") in (None, part.name):
            yield from bounds_table(part)


def front_tables(request: Request) -> Iterator[Table]:
    for key in request.keys("values", "bits_per_symbol"):
        request.require_figures(key, request.cells)
        yield from [fronts.front_table(request.cells, key.measure)] if key.measure else []


KINDS: dict[str, Callable[[Request], Iterable[Table]]] = {
    "cells": lambda request: Grid(request).tables(),
    "bounds": bound_tables,
    "fronts": front_tables,
    "fits": fit_tables,
    "model-check": lambda request: [model.check_table(model.counted_cells(request.cells))],
    "model-nodes": lambda _: [model.work_table("nodes")],
    "model-words": lambda _: [model.work_table("words")],
    "model-unit": lambda _: [model.work_table("steps")],
    "model-growth": lambda _: [model.growth_table()],
    "model-space": lambda _: [model.space_table()],
}


def tables_for(request: Request) -> list[Table]:
    spec, tables = request.spec, []
    for table in KINDS[spec.get("kind", "cells")](request):
        caption = as_title(spec["caption"]) if "caption" in spec else table.caption
        shown = spec.get("intervals", True)
        named = replace(table, name=spec["name"], caption=caption, has_intervals=shown)
        tables += [named] if table.rows else []
    if not tables:
        raise NoCells("its cells have nothing for a table of that kind.")
    return tables
