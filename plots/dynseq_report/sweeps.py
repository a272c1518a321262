"""Finds what a suite varied: the keys along which its cells make curves."""

import statistics
from dataclasses import dataclass

from .keys import FIXED, SETTINGS, Key, Naming, is_number, keys_of
from .measures import grouped
from .results import Cell

LEAST_POINTS = 3
DISTRUSTED = 1.2  # a point is marked if a calibration loop is this factor off its median time
STRUCTURE, INPUT, WORKLOAD = FIXED[0], FIXED[2], FIXED[4]


@dataclass(frozen=True)
class Sweep:
    name: str  # by which a layout finds the key
    key: Key
    panels: list[list[list[Cell]]]  # by panel and curve

    @property
    def cells(self) -> list[Cell]:
        return [cell for panel in self.panels for curve in panel for cell in curve]


def sweep_along(name: str, key: Key, cells: list[Cell]) -> Sweep:
    """Keeps the panels in which some curve has enough points, and none has two at one place."""
    naming = Naming(cells, [key], {})
    placed = [cell for cell in cells if is_number(key.value(cell))]
    if len({key.value(cell) for cell in placed}) < LEAST_POINTS:
        return Sweep(name, key, [])

    def panel_of(cell: Cell) -> tuple[str, ...]:
        if name == "updates":  # each share may have a name of its own
            return naming.label(INPUT, cell), cell.get("workload/settings/positions")
        return naming.label(INPUT, cell), naming.label(WORKLOAD, cell)

    panels = []
    for panel in grouped(placed, panel_of).values():
        curves = list(grouped(panel, lambda cell: naming.label(STRUCTURE, cell)).values())
        places = [{(key.value(cell), cell.get("input/seed")) for cell in curve} for curve in curves]
        is_function = all(len(each) == len(curve) for each, curve in zip(places, curves))
        if is_function and max(len({x for x, _ in each}) for each in places) >= LEAST_POINTS:
            panels.append(curves)
    return Sweep(name, key, panels)


def find_sweeps(cells: list[Cell]) -> list[Sweep]:
    keys = keys_of(cells, [])
    names = ["n"]
    for owner in ("input", "structure", "workload"):
        for name in dict.fromkeys(name for cell in cells for name in cell.get(SETTINGS[owner])):
            names.append(name if keys[name].owner == owner else f"{owner}.{name}")
    sweeps = [sweep_along(name, keys[name], cells) for name in dict.fromkeys([*names, "updates"])]
    # A lone point is dropped if it is shown on a curve along another parameter.
    of_structures = [each for each in sweeps if each.key.owner == "structure"]
    curves = (curve for each in of_structures for panel in each.panels for curve in panel)
    joined = {cell.record["id"] for curve in curves if len(curve) > 1 for cell in curve}
    for panel in (panel for each in of_structures for panel in each.panels):
        panel[:] = [
            curve for curve in panel if len(curve) > 1 or curve[0].record["id"] not in joined
        ]
    return [each for each in sweeps if each.panels]


def mark_distrusted(cells: list[Cell]) -> None:
    """Marks the points of a sweep that were measured while the machine had another speed."""
    text = "The machine had another speed than at the sweep's other points. Its ratio holds."
    mark = {"name": "other-speed", "sign": "[y]", "on": ["ns_per_op"], "text": text}
    for panel in (panel for each in find_sweeps(cells) for panel in each.panels):
        timed = [cell for curve in panel for cell in curve if cell.get("time/calibration")]
        for loop in ("clock", "core") if timed else ():
            times = [statistics.median(c.get(f"time/calibration/{loop}")) for c in timed]
            usual = statistics.median_low(times)
            for cell, time in zip(timed, times):
                if max(time / usual, usual / time) > DISTRUSTED:
                    others = (each for each in cell.get("marks") or () if each != mark)
                    cell.record["marks"] = [*others, mark]
