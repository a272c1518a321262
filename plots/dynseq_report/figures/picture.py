"""Draws a chart with matplotlib, with the legend below the data."""

import math
import unicodedata
import warnings
from typing import Any

import matplotlib
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..fonts import Fonts, fonts_for
from ..titles import for_matplotlib
from .chart import WIDTHS, Chart, Panel, Series, wrapped

FORMATS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"dpi": 200},
}


def set_up(names: str) -> Fonts:
    """`names` holds every character that may be drawn."""
    fonts = fonts_for(names)
    warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
    matplotlib.rcParams.update(
        {
            "font.size": 7.5,
            "axes.titlesize": 7.5,
            "legend.fontsize": 7,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.grid": True,
            "grid.color": "0.9",
            "grid.linewidth": 0.5,
            "hatch.linewidth": 0.4,
            "lines.markeredgewidth": 0.7,
            "font.family": [*fonts.families, "sans-serif"],
            "pdf.fonttype": 42 if fonts.are_truetype else 3,
            "svg.fonttype": "none",
            "svg.hashsalt": "dynseq",
        }
    )
    if fonts.missing:
        print(
            f"No installed font has {fonts.missing[:20]}, so PDF and PNG files show a box or a "
            "code there. Install one, such as Debian's fonts-noto, and run this again."
        )
    if any(unicodedata.bidirectional(c) in ("R", "AL") for c in set(names)):
        print("PDF and PNG files and pdfLaTeX set every name from left to right. SVG files do not.")
    return fonts


def line_style(series: Series) -> dict[str, Any]:
    look = series.look
    return {
        "color": look.colour,
        "linestyle": look.dashes.replace("dashdotted", "dashdot") if series.is_joined else "none",
        "linewidth": look.thickness,
        "marker": look.marker.shape if look.marker else "",
        "fillstyle": look.marker.fill if look.marker else "full",
        "markersize": look.size,
    }


def bar_style(series: Series) -> dict[str, Any]:
    colour = [1 - series.look.tint * (1 - each) for each in to_rgb(series.look.colour)]
    return {"facecolor": colour, "hatch": series.look.hatch[0], "edgecolor": "k", "linewidth": 0.4}


def paint_series(axes: Any, series: Series) -> None:
    xs, ys = [each.x for each in series.points], [each.y for each in series.points]
    if series.bar_width:
        axes.bar(xs, [y.value for y in ys], series.bar_width, **bar_style(series))
    else:
        marked = [each.is_marked for each in series.points]
        axes.plot(xs, [y.value for y in ys], markevery=marked, **line_style(series))
    if any(y.low < y.high for y in ys):
        colour = "k" if series.bar_width else series.look.colour
        axes.vlines(xs, [y.low for y in ys], [y.high for y in ys], color=colour, linewidth=0.4)
    for point in (each for each in series.points if each.text):
        is_centred = series.bar_width > 0
        axes.annotate(
            for_matplotlib(point.text),
            (point.x, point.y.value),
            (0 if is_centred else 3, 2),
            textcoords="offset points",
            ha="center" if is_centred else "left",
            size=6,
        ).set_in_layout(False)


def paint_panel(axes: Any, panel: Panel, chart: Chart) -> None:
    for series in panel.series:
        paint_series(axes, series)
    names, angle = chart.names_on(panel.x)
    numbers = [label for _, label in panel.y.ticks]
    for axis, scale, labels in (("x", panel.x, names), ("y", panel.y, numbers)):
        axes.set(**{f"{axis}scale": "log" if scale.is_log else "linear"})
        places = [place for place, _ in scale.ticks]
        getattr(axes, f"set_{axis}ticks")(places, list(map(for_matplotlib, labels)))
        axes.set(**{f"{axis}lim": scale.limits, f"{axis}label": for_matplotlib(scale.title)})
    axes.minorticks_off()
    if angle:
        for label in axes.get_xticklabels():
            label.set(rotation=angle, ha="right", rotation_mode="anchor")
    if panel.x.is_of_names:
        axes.set_xticks([place + 0.5 for place, _ in panel.x.ticks[:-1]], minor=True)
        axes.tick_params(axis="x", which="both", length=0, labelsize=6.5)
        axes.grid(False, axis="x")
        axes.grid(True, axis="x", which="minor", color="0.75")
    axes.set_title(for_matplotlib(wrapped(panel.title, chart.letters)), loc="left")


def add_legend(figure: Figure, chart: Chart) -> None:
    handles = [
        Patch(**bar_style(each)) if each.bar_width else Line2D([], [], **line_style(each))
        for each in chart.legend.values()
    ]
    labels = [" " + for_matplotlib(wrapped(each, 46)) for each in chart.legend]  # _ would hide one
    legend = figure.legend(
        handles,
        labels,
        loc="lower center",
        ncol=chart.legend_columns,
        frameon=False,
        columnspacing=0.8,
        handletextpad=0.2,
        labelspacing=0.3,
        borderaxespad=0.1,
    )
    lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / chart.legend_columns)
    below = 0.14 * lines + 0.1
    figure.set_figheight(figure.get_figheight() + below)
    share = below / figure.get_figheight()
    legend.set_in_layout(False)
    figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))


def picture_of(chart: Chart) -> Figure:
    is_slanted = any(chart.names_on(panel.x)[1] for panel in chart.panels)
    more_lines = max(
        wrapped(panel.title, chart.letters).count("\n")
        + max((name.count("\n") for name in chart.names_on(panel.x)[0]), default=0)
        for panel in chart.panels
    )
    height = chart.rows * (chart.panel_height + 0.45 * is_slanted + 0.11 * more_lines)
    figure = Figure(figsize=(WIDTHS[chart.width], height), layout="constrained")
    grid = figure.add_gridspec(chart.rows, chart.columns)
    for index, panel in enumerate(chart.panels):
        paint_panel(figure.add_subplot(grid[divmod(index, chart.columns)]), panel, chart)
    if chart.legend:
        add_legend(figure, chart)
    return figure
