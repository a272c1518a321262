"""Any key against any other, as lines, points or bars."""

import re
from dataclasses import replace

from ..keys import Key, is_number, text_of, varying_parameters, without
from ..measures import Reading, grouped
from ..request import NoCells, Request
from ..results import BadResults, Cell
from ..titles import as_title
from .chart import (
    Chart, Panel, Point, Scale, Series, ends_in, exact, measured_scale, named_scale, padded,
    swept_scale,
)
from .looks import GUIDE, looks_for


def pareto_front(points: list[Point], is_lower_better: bool) -> list[Point]:
    """The points that no other beats on both axes, from left to right, without doubted ones."""
    sign = 1 if is_lower_better else -1
    front: list[Point] = []
    for point in sorted(points, key=lambda point: (point.x, sign * point.y.value)):
        if "?" not in point.text and (not front or sign * point.y.value < sign * front[-1].y.value):
            front.append(point)
    return front


class Plot:
    def __init__(self, request: Request) -> None:
        self._request, self._spec = request, request.spec
        if "x" not in self._spec or not request.keys("y"):
            raise BadResults('a figure needs "x" and "y", such as "n" and "ns_per_op".')
        self._x = request.key(self._spec["x"])
        values = [value for c in request.cells if (value := self._x.value(c)) is not None]
        if not values:
            request.require_figures(self._x, request.cells)
        usual = "points" if self._x.measure else "lines" if all(map(is_number, values)) else "bars"
        self._kind = self._spec.get("kind", usual)
        self._is_named = self._kind == "bars" or usual == "bars"
        if self._kind == "bars" and self._x.measure:
            raise BadResults('bars need a key for "x", such as "workload", and not a measure.')
        is_series_front = self._spec.get("front") == "series"
        self._series = request.keys("series", "structure_name" if is_series_front else "structure")
        if "series" not in self._spec and self._x.name in ("structure", "structure_name"):
            self._series = []
        self._varying = varying_parameters(request.cells) if self._x.measure else {}
        # Between two measures, a series runs along a structure's parameters, or along "labels".
        within = self._series + (request.keys("labels") if self._x.measure else [self._x])
        is_along = bool(self._x.measure) and "labels" not in self._spec
        self._panels = request.dividers("panels", within, ["structure"] if is_along else [])
        self._joins = is_along and "series" not in self._spec and not is_series_front
        is_of_structures = any(key.name.startswith("structure") for key in self._series)
        ordered = request.arranged(request.cells, self._series).values()
        self._order = {self._label(c): c.name * is_of_structures for row in ordered for c in row}
        self._looks = looks_for(self._order)

    def _label(self, cell: Cell) -> str:
        """The name of the cell's series in the legend."""
        label = self._request.heading(self._series, cell, ", ")
        if names := self._joins and self._varying[cell.structure]:
            keys = (self._request.title(self._request.key(f"structure.{each}")) for each in names)
            name = without(re.sub(r", (?=\w+=)", ",", label.removesuffix(cell.sign)), names).strip()
            return f"{name}{cell.sign} by {', '.join(keys)}"
        return label

    def _note(self, cell: Cell) -> str:
        """The text beside the cell's point."""
        if "labels" in self._spec:
            naming = self._request.naming
            return ", ".join(naming.label(key, cell) for key in self._request.keys("labels"))
        names = self._varying.get(cell.structure, []) if self._spec.get("front") != "series" else []
        return ", ".join(text_of(cell.get(f"settings/{name}")) for name in names)

    def _points(self, y: Key, cells: list[Cell], places: dict[str, float]) -> list[Point]:
        request, points = self._request, []
        along = request.keys("labels", "structure") if self._x.measure else [self._x]
        if self._joins:
            along = [request.key(f"structure.{name}") for name in self._varying[cells[0].structure]]
        for labels, here in request.arranged(cells, along).items():
            height = request.reading(y, here, self._spec.get("y_unit"))
            if self._is_named:
                place: Reading | None = Reading(places[labels[0]], 0, 0)
            else:
                place = request.reading(self._x, here, self._spec.get("x_unit"))
            if height and place:
                marks = tuple(dict.fromkeys(height.marks + place.marks))
                points.append(Point(place.value, replace(height, marks=marks), self._note(here[0])))
        return points if self._x.measure else sorted(points, key=lambda point: point.x)

    def _scale_options(self, axis: str) -> tuple[bool | None, tuple[float, float] | None]:
        is_log = {"log": True, "linear": False}.get(self._spec.get(f"{axis}_scale", ""))
        limits = self._spec.get(f"{axis}_limits")
        return is_log, limits and (limits[0], limits[1])

    def _title(self, axis: str, key: Key) -> str:
        usual = self._request.title(key, self._spec.get(f"{axis}_unit"))
        is_plain = self._is_named and axis == "x" and usual in ("structure", "input", "workload")
        given = self._spec.get(f"{axis}_title")
        return as_title(given) if given is not None else "" if is_plain else usual

    def _x_scale(self, series: list[Series], names: list[str]) -> tuple[Scale, list[Series]]:
        title, xs = self._title("x", self._x), [p.x for each in series for p in each.points]
        if self._is_named:
            step = 0.8 / len(series) if self._kind != "lines" else 0
            shifts = (step * (at - (len(series) - 1) / 2) for at in range(len(series)))
            return named_scale(title, names), [
                replace(
                    each,
                    points=[replace(point, x=point.x + shift) for point in each.points],
                    bar_width=step if self._kind == "bars" else 0,
                )
                for shift, each in zip(shifts, series)
            ]
        if self._x.measure or self._x.name == "h0":
            is_log, limits = self._scale_options("x")
            if self._x.measure and not is_log and max(xs) <= 2 * min(xs):  # points need no zero
                limits = limits or padded([0.97 * min(xs), 1.03 * max(xs)], False)
                is_log = False
            return measured_scale(title, xs, is_log, limits, span=2), series
        scale, places = swept_scale(title, xs, *self._scale_options("x"))
        moved = ([replace(point, x=places[point.x]) for point in each.points] for each in series)
        return scale, [replace(each, points=points) for each, points in zip(series, moved)]

    def _guides(self, y: Key, series: list[Series]) -> list[Series]:
        points = [point for each in series for point in each.points]
        if self._x.name == "h0" and y.measure and y.measure.unit == "bits/symbol":
            is_plain = not self._spec.keys() & {"y_unit", "relative_to"}
            entropies = sorted({point.x for point in points if point.x > 0 and is_plain})
            return [Series("H₀", [exact(each, each) for each in entropies], GUIDE)]
        front = pareto_front(points, points[0].y.is_lower_better)
        if self._spec.get("front") is not True or len(front) < 2:
            return []
        corners = [(b.x, height.y.value) for a, b in zip(front, front[1:]) for height in (a, b)]
        steps = [exact(*each) for each in [(front[0].x, front[0].y.value), *corners]]
        return [Series("Pareto front", steps, GUIDE)]

    def _panel(self, y: Key, cells: list[Cell]) -> Panel | None:
        request = self._request
        cells = [c for c in cells if request.reading(y, [c]) and self._x.value(c) is not None]
        names = [name for name, in request.arranged(cells, [self._x])] if self._is_named else []
        places: dict[str, float] = {name: place for place, name in enumerate(names)}
        by_label = grouped(cells, self._label)
        series = []
        for label in (each for each in self._order if each in by_label):
            points = self._points(y, by_label[label], places)
            if points and self._spec.get("front") == "series":
                points = pareto_front(points, points[0].y.is_lower_better)
            is_joined = self._kind == "lines" or bool(self._x.measure) and len(points) > 1
            look = self._looks[label]
            look = look if is_joined else replace(look, size=look.size + 1.5)
            series += [Series(label, points, look, is_joined)] if points else []
        if not series:
            return None
        x_scale, series = self._x_scale(series, names)
        series = self._guides(y, series) + series
        span = 2 if self._x.measure else 8
        options = self._scale_options("y")
        y_scale = measured_scale(self._title("y", y), ends_in(series), *options, span)
        return Panel(request.heading(self._panels, cells[0]), x_scale, y_scale, series)

    def chart(self) -> Chart:
        request, ys = self._request, self._request.keys("y")
        for y in ys:
            request.require_figures(y, request.cells)
        divided = request.arranged(request.cells, self._panels).values()
        panels = [panel for cells in divided for y in ys if (panel := self._panel(y, cells))]
        if not panels:
            raise NoCells('none of its cells has both "x" and "y".')
        heights = " and ".join(request.title(y, self._spec.get("y_unit")) for y in ys)
        caption = f"{heights} by {request.title(self._x, self._spec.get('x_unit'))}"
        return Chart(self._spec["name"], caption, panels)
