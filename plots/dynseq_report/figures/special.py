"""The kinds of figure that show something other than one figure of each cell."""

from collections.abc import Callable
from dataclasses import replace

from .. import fits
from ..model.strings import PAPER, Text
from ..model.tables import COUNTERS, STRUCTURES, counted_cells, curve
from ..request import NoCells, Request
from ..results import BadResults, Cell
from .chart import (
    Chart, Panel, Point, Series, ends_in, exact, measured_scale, named_scale, swept_scale,
)
from .looks import GUIDE, HATCHES, Look, looks_for

PERCENTILES = {
    "50": "p50_ns",
    "90": "p90_ns",
    "99": "p99_ns",
    "99.9": "p999_ns",
    "99.99": "p9999_ns",
    "max": "max_ns",
}
COMPONENTS = {
    "payload": Look("#262626"),
    "blocks": Look("#56B4E9"),
    "tree": Look("#FFFFFF", hatch=HATCHES[1]),
    "counts": Look("#D55E00"),
    "tables": Look("#FFFFFF", hatch=HATCHES[2]),
    "reserve": Look("#FFFFFF"),
    "other": Look("#D9D9D9"),
}

# The cells of one panel, by the label of their structure.
Members = dict[str, Cell]


def by_setting(
    request: Request,
    field: str,
    panel_of: Callable[[str, Members, dict[str, Look]], Panel],
) -> list[Panel]:
    """A panel for each input and workload whose cells have that field."""
    structure, seed = request.key("structure"), request.key("seed")
    dividers = request.dividers("panels", [structure])
    if not (cells := [cell for cell in request.cells if cell.get(field)]):
        raise NoCells(f"none of its cells has {field.partition('/')[0]} of that kind.")
    dividers += [seed] if seed not in dividers and len({seed.value(c) for c in cells}) > 1 else []
    looks = looks_for({request.naming.label(structure, cell): cell.name for cell in cells})
    return [
        panel_of(
            request.heading(dividers, group[0]),
            {label: found[0] for (label,), found in request.arranged(group, [structure]).items()},
            looks,
        )
        for group in request.arranged(cells, dividers).values()
    ]


def tail(request: Request) -> Chart:
    def panel(title: str, cells: Members, looks: dict[str, Look]) -> Panel:
        # Results of the first method hold every percentile, however few operations there were.
        first = next(iter(cells.values()))
        keys = {
            name: request.key(key)
            for name, key in PERCENTILES.items()
            if first.get(f"latency/{key}") is not None
            # A percentile is shown only if at least one operation lies beyond it.
            and (name == "max" or first.get("workload/operations") * (100 - float(name)) > 99.9)
        }
        series = []
        for label, cell in cells.items():
            *lower, top = filter(None, (request.reading(key, [cell]) for key in keys.values()))
            points = [exact(place, each.value) for place, each in enumerate(lower)]
            series.append(Series(label, [*points, Point(len(lower), top)], looks[label]))
        places = replace(named_scale("percentile", list(keys)), is_of_names=False)
        return Panel(title, places, measured_scale("latency (ns)", ends_in(series)), series)

    return Chart("", "The latency tail", by_setting(request, "latency", panel))


def course(request: Request) -> Chart:
    def panel(title: str, cells: Members, looks: dict[str, Look]) -> Panel:
        series = []
        for label, cell in cells.items():
            times, window = cell.get("latency/timeline/max_ns"), cell.get("latency/timeline/window")
            moved = cell.get("work/migrated/timeline") or [0] * len(times)
            points = [
                exact(window * (at + 0.5), time, count > 0)
                for at, (time, count) in enumerate(zip(times, moved))
            ]
            series.append(Series(label, points, replace(looks[label], size=2.5, thickness=0.7)))
        places = [point.x for point in series[0].points]
        along = measured_scale("operation (markers: rebuilding)", places, False)
        return Panel(title, along, measured_scale("worst case (ns)", ends_in(series)), series)

    caption = "The slowest operation of each stretch of the run"
    return Chart("", caption, by_setting(request, "latency/timeline", panel))


def components(request: Request) -> Chart:
    def panel(title: str, cells: Members, _: dict[str, Look]) -> Panel:
        # Each bar is the sum up to its component, and the shorter ones are drawn over the longer.
        series: list[Series] = []
        for count, (name, look) in enumerate(COMPONENTS.items(), 1):
            points = []
            for place, cell in enumerate(cells.values()):
                held = sum(cell.get("space/components")[each] for each in list(COMPONENTS)[:count])
                point = exact(place, 100 * held / cell.get("space/claimed_bytes"))
                bits = f"{cell.get('space/claimed_bits_per_symbol') or 0:.3g}"
                points.append(replace(point, label=bits if count == len(COMPONENTS) else ""))
            series.insert(0, Series(name, points, look, False, 0.6))
        shares = measured_scale("% of the bits/symbol given", [100], limits=(0, 110))
        return Panel(title, named_scale("", list(cells)), shares, series)

    return Chart("", "Space by component", by_setting(request, "space/components", panel))


def fitted(request: Request) -> Chart:
    panels = []
    styles = [replace(GUIDE, colour="#BFBFBF", thickness=2.5), Look("#000000", "dotted")]
    for y in request.keys("y", "ns_per_op"):
        for each in fits.curves_in(request, y):
            look = looks_for({each.label: each.structure})[each.label]
            series = [
                Series(f"a + b·{fit.model}", [exact(n, fit.at(n)) for n, _ in each.points], style)
                for fit, style in zip(each.models, styles)
            ]
            series.append(Series("", [Point(n, found) for n, found in each.points], look, False))
            sizes, _ = swept_scale("n", [n for n, _ in each.points])
            heights = measured_scale(request.title(y), ends_in(series), False)
            panels.append(Panel(f"{each.label} on {each.heading}", sizes, heights, series))
    return Chart("", "The two models, fitted", panels, panel_height=1.6)


def model(request: Request) -> Chart:
    counter = str(request.spec.get("y", "words_mean")).removesuffix("_mean")
    if counter not in COUNTERS:
        raise BadResults(f'the "y" of the model is {" or ".join(f"{c}_mean" for c in COUNTERS)}.')
    counted = counted_cells(request.cells)
    looks = looks_for({name: string_at(16, Text()).name for name, string_at in STRUCTURES.items()})
    panels = []
    for operation in ("rank", "access"):
        series = []
        for name, string_at in STRUCTURES.items():
            line = curve(name, Text(), operation, counter).items()
            measured = [
                exact(2.0**each.string.lg_n, each.cell.get(f"work/{counter}/mean"))
                for each in counted
                if (each.cell.name, each.operation, each.string.text, each.string.n)
                == (string_at(16, Text()).name, operation, Text(), 2**each.string.lg_n)
                and each.string.half_leaf == string_at(each.string.lg_n, Text()).half_leaf
            ]
            series.append(Series(name, [exact(2.0**at, y, False) for at, y in line], looks[name]))
            series.append(Series("", measured, looks[name], False))
        if counter == "words":
            steps = curve(PAPER, Text(), operation, "steps").items()
            unit = [exact(2.0**at, y, False) for at, y in steps]
            series.append(Series(f"{PAPER}, Lemma 1 at unit cost", unit, GUIDE))
        sizes, _ = swept_scale("n", [2.0**at for at in range(16, 65, 8)])
        heights = measured_scale(f"{counter} per op", ends_in(series), False)
        panels.append(Panel(f"random bits: {operation}", sizes, heights, series))
    caption = f"The {counter} per operation: lines by the model, and points by the counters"
    return Chart("", caption, panels)
