"""A measure by structure: a row of panels per input, and a panel per workload."""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from .results import Cell


@dataclass(frozen=True)
class Measure:
    name: str
    field: str
    unit: str
    logarithmic: bool


MEASURES = [
    Measure("time", "ns_per_op", "ns per operation", True),
    Measure("space", "bits_per_symbol", "bits per symbol", False),
    Measure("latency", "max_ns", "worst case, ns", True),
]


def draw_panel(axes: Axes, measure: Measure, structures: list[str], cells: list[Cell]) -> None:
    for cell in cells:
        value = cell.figure(measure.name, measure.field) or 0
        low = cell.figure(measure.name, measure.field + "_low") or value
        high = cell.figure(measure.name, measure.field + "_high") or value
        row = structures.index(cell.structure)
        axes.errorbar(value, row, xerr=[[value - low], [high - value]], fmt="o", color="C0")
    if measure.logarithmic and cells:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(numticks=5))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.xaxis.set_minor_formatter(NullFormatter())
        low, high = axes.get_xlim()
        axes.set_xlim(low / 2, max(high * 2, low * 8))
    else:
        axes.set_xlim(0, axes.get_xlim()[1] * 1.05)
    axes.set_yticks(range(len(structures)), structures)
    axes.set_ylim(len(structures) - 0.5, -0.5)
    axes.set_xlabel(measure.unit)
    axes.grid(alpha=0.3)


def draw(measure: Measure, all_cells: list[Cell]) -> Figure | None:
    """None if no cell has the measure."""
    cells = [cell for cell in all_cells if cell.figure(measure.name, measure.field) is not None]
    if not cells:
        return None
    inputs = list(dict.fromkeys(cell.input for cell in cells))
    workloads = list(dict.fromkeys(cell.workload for cell in cells))
    height = 1.4 + 0.16 * len({cell.structure for cell in cells})
    figure = Figure((1.5 + 2 * len(workloads), height * len(inputs)), layout="constrained")
    for band, name in zip(figure.subfigures(len(inputs), squeeze=False)[:, 0], inputs):
        own = [cell for cell in cells if cell.input == name]
        structures = list(dict.fromkeys(cell.structure for cell in own))
        band.suptitle(name)
        panels = band.subplots(1, len(workloads), sharey=True, squeeze=False)[0]
        for axes, workload in zip(panels, workloads):
            axes.set_title(workload, fontsize="medium")
            draw_panel(axes, measure, structures, [c for c in own if c.workload == workload])
    return figure
