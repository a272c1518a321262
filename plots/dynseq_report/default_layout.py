"""The layout of a run whose suite asks for none, by what that suite varied."""

import re
from collections.abc import Callable, Iterator

from . import fits, fronts
from .figures.chart import MOST_PANELS
from .layout import LISTS, layout_in
from .measures import LATENCY, NODES, RATIO, SPACE, TIME, Measure, declared_in, grouped, measures_in
from .results import Cell, Json, Part, Run
from .sweeps import Sweep, find_sweeps

MOST_COLUMNS = 9


def pieces_of(cell: Cell) -> tuple[str, str, str]:
    """The three pieces of a cell's name: the structure, the input and the workload."""
    middle = cell.id_in_part[len(cell.structure) + 1 : -len(cell.workload) - 1]
    return cell.structure, middle, cell.workload


def escaped(text: str) -> str:
    return re.sub(r"[][\\^$.|?*+(){}]", r"\\\g<0>", text)


def patterns_for(chosen: list[Cell], cells: list[Cell]) -> list[str]:
    """Regular expressions that match just `chosen` among `cells`: few, but not the fewest."""
    wanted, there = ({pieces_of(cell) for cell in each} for each in (chosen, cells))
    names = [list(dict.fromkeys(each)) for each in zip(*map(pieces_of, chosen))]
    if wanted != {each for each in there if all(p in seen for p, seen in zip(each, names))}:
        at = next(at for at in (1, 2, 0) if len(names[at]) > 1)
        divided = grouped(chosen, lambda cell: pieces_of(cell)[at]).values()
        return [pattern for group in divided for pattern in patterns_for(group, cells)]
    choices = [
        f"({'|'.join(map(escaped, seen))})"
        if len(seen) < len({each[at] for each in there})
        else ".*"
        for at, seen in enumerate(names)
    ]
    return [f"^{'/'.join(choices)}$"]


def varies_entropy_alone(sweep: Sweep) -> bool:
    entropies = [cell.get("input/h0") for cell in sweep.cells]
    is_shape = sweep.name in ("n", "sigma", "d", "k") or sweep.key.owner != "input"
    return not is_shape and max(entropies) > 1.2 * min(entropies)


def distinct_cells(sweep: Sweep, measure: Measure) -> list[Cell]:
    """The cells of one panel from each set with equal figures, as queries leave the space alone."""
    panels = ([cell for curve in panel for cell in curve] for panel in sweep.panels)
    alike = grouped(panels, lambda cells: tuple(map(measure.value, cells)))
    return [cell for first, *_ in alike.values() for cell in first if measure.of(cell)]


class Section:
    def __init__(self, run: Run, part: Part) -> None:
        self._part = part
        self._has_parts = "parts" in run.record["suite"]
        self._cells = [cell for cell in part.cells if cell.status != "unsupported"]
        self._measures = measures_in(self._cells, declared_in(run.record).values())
        if all(cell.get("time/reference") in (None, cell.structure) for cell in self._cells):
            self._measures = [each for each in self._measures if each != RATIO]
        self._measures.sort(key=lambda each: each != RATIO)
        self._has_fronts = fronts.varies_its_constants(self._cells)
        self._sweeps = [] if self._has_fronts else find_sweeps(self._cells)

    def _unswept(self, counts: Callable[[Sweep], bool] = lambda _: True) -> list[Cell]:
        swept = {cell.record["id"] for each in filter(counts, self._sweeps) for cell in each.cells}
        return [cell for cell in self._cells if cell.record["id"] not in swept]

    def _item(self, name: str, cells: list[Cell], **keys: object) -> Iterator[Json]:
        whole = f"{self._part.name}-{name}" if self._has_parts else name
        item: Json = {"name": re.sub("[^a-z0-9]+", "-", whole.lower())[-80:].strip("-")}
        item |= {"part": self._part.name} if self._has_parts else {}
        if 0 < len(cells) < len(self._cells):
            patterns = patterns_for(cells, self._cells)
            item["cells"] = patterns if len(patterns) > 1 else patterns[0]
        yield from [item | keys] if cells else []

    def _fitted(self, sweep: Sweep, measure: Measure) -> list[list[Cell]]:
        """The panels that have a curve to be fitted."""

        def can_fit(curve: list[Cell]) -> bool:
            points = {cell.get("input/n"): y for cell in curve if (y := measure.value(cell))}
            return bool(fits.fit_models(list(points.items())))

        panels = sweep.panels if sweep.name == "n" and measure in (TIME, NODES) else []
        return [sum(panel, []) for panel in panels if any(map(can_fit, panel))]

    def tables(self) -> Iterator[Json]:
        if "bounds" in self._part.suite:
            yield from self._item("bounds", self._cells, kind="bounds")
        for space in fronts.spaces_in(self._cells) if self._has_fronts else ():
            name = f"fronts-{space.name}"
            yield from self._item(name, self._cells, kind="fronts", values=space.key)
        for measure in self._measures:
            ways = [(measure.name, self._unswept(), "workload")] + [
                (f"{measure.name}-by-{each.key.name}", each.cells, each.name)
                for each in self._sweeps
            ]
            for name, cells, key in ways:
                if any(map(measure.of, cells)):
                    keys = {"columns": key, "values": measure.key, "most_columns": MOST_COLUMNS}
                    yield from self._item(name, cells, rows="structure", **keys)
            for sweep in self._sweeps:
                name, cells = f"{measure.name}-fits", sum(self._fitted(sweep, measure), [])
                yield from self._item(name, cells, kind="fits", values=measure.key)

    def figures(self) -> Iterator[Json]:
        """A suite with too many settings to draw one by one gets its fronts."""
        if self._has_fronts:
            for space in fronts.spaces_in(self._cells):
                keys: Json = {"x": space.key, "y": TIME.key, "front": "series"}
                yield from self._figure(f"fronts-{space.name}", self._cells, **keys)
            return
        for measure in (each for each in self._measures if each.declared["shown"] == "figure"):
            yield from self._figures_of(measure)
        # A sweep of a structure's own parameter belongs on the front; one of the input does not.
        fixed = self._unswept(lambda sweep: sweep.key.owner != "structure")
        settings = grouped(fixed, lambda cell: (cell.input, cell.workload)).values()
        placed = ([c for c in group if SPACE.of(c) and TIME.of(c)] for group in settings)
        rivals = [
            group for group in placed if len(group) >= 3 and group[0].update_share is not None
        ]
        keys = {"x": SPACE.key, "y": TIME.key, "front": True, "width": 1 + (len(rivals) > 2)}
        yield from self._item("pareto", sum(rivals, []), **keys, most_panels=12)
        known = [cell for cell in self._cells if cell.get("space/components")]
        if known := [cell for cell in known if cell.get("space/claimed_bits_per_symbol")]:
            first = max(known, key=lambda cell: int(cell.get("input/n")))
            bars = [c for c in known if (c.input, c.workload) == (first.input, first.workload)]
            yield from self._item("components", bars, kind="components", width=1 + (len(bars) > 6))
        edited = [group for group in settings if group[0].update_share]
        tails = [cell for cell in sum(edited, []) if cell.get("latency")]
        yield from self._figure("tail", tails, kind="tail")
        rebuilt = [group for group in edited if any(c.get("work/migrated/max") for c in group)]
        courses = [cell for cell in sum(rebuilt, []) if cell.get("latency")]
        yield from self._figure("course", courses, kind="course")

    def _figure(self, name: str, cells: list[Cell], **keys: object) -> Iterator[Json]:
        return self._item(name, cells, **keys, most_panels=MOST_PANELS)

    def _figures_of(self, measure: Measure) -> Iterator[Json]:
        cells = [cell for cell in self._unswept() if measure.of(cell)]
        # The figure of the tail shows the latency of a single workload.
        if measure != LATENCY or len({cell.workload for cell in cells}) > 1:
            yield from self._figure(measure.name, cells, kind="points", x="workload", y=measure.key)
        for sweep in self._sweeps:
            cells = distinct_cells(sweep, measure)
            x = "h0" if measure == SPACE and varies_entropy_alone(sweep) else sweep.name
            if len({sweep.key.value(cell) for cell in cells}) > 1:
                name = f"{measure.name}-by-{x.rpartition('.')[2]}"
                yield from self._figure(name, cells, x=x, y=measure.key)
            for first in self._fitted(sweep, measure)[:1]:
                yield from self._figure(f"{measure.name}-fits", first, kind="fits", y=measure.key)


def default_layout(run: Run, more_titles: Json) -> tuple[Json, Json]:
    """The layout that the suite asks for, and default figures or tables where it asks for none."""
    suite = run.record["suite"]
    asked = layout_in(suite, "the suite")
    usual: Json = {name: [] for name in LISTS}
    for part in run.parts:
        section = Section(run, part)
        titles = suite.get("titles", {}) | part.suite.get("titles", {}) | more_titles
        for name, items in (("figures", section.figures), ("tables", section.tables)):
            for item in items() if name not in part.suite and name not in suite else ():
                while any(each["name"] == item["name"] for each in asked[name] + usual[name]):
                    item["name"] += "_"
                usual[name].append(item | ({"titles": titles} if titles else {}))
    return asked, usual
