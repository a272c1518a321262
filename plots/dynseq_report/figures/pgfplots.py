"""Writes a chart as pgfplots source, with its data."""

from ..latex_text import latex_text
from .chart import WIDTHS, Chart, Panel, Scale, Series, wrapped
from .looks import Look

LEFT, RIGHT, ABOVE, BELOW = 0.46, 0.1, 0.2, 0.36  # inches around a panel's data
LINE = 0.12  # inches for each further line of a title or a label

START = r"""% Give this file to \input after \usepackage{pgfplots}, or compile it alone.
\ifdefined\pgfplotsset\let\dynseqend\relax\else
\documentclass{article}\usepackage[margin=0.5in]{geometry}\usepackage{pgfplots}
\def\dynseqtables{../tables/}\InputIfFileExists{../tables/all-characters.tex}{}{}
\def\dynseqend{\end{document}}\begin{document}\noindent\fi
\usetikzlibrary{patterns}%
\begin{tikzpicture}[font=\scriptsize]
\pgfplotsset{compat=1.16, every axis/.append style={scale only axis, anchor=north west,
  axis lines*=left, tick align=outside, minor tick style={draw=none}, grid=major,
  grid style={black!10}, scaled ticks=false, log origin=infty, clip mode=individual,
  title style={at={(0,1)}, anchor=south west, align=left, inner xsep=0pt, yshift=-1.5ex},
  label style={inner sep=1pt}, xticklabel style={align=center}}}"""


def lines_of(text: str) -> str:
    """Several lines as LaTeX. Three dots are kept apart, as among ticks they would mean a range."""
    return "{" + r"\\{}".join(map(latex_text, text.split("\n"))).replace("...", ".{}.{}.") + "}"


def colour_of(look: Look) -> str:
    return "c" + look.colour.removeprefix("#")


def style_of(series: Series) -> list[str]:
    look, colour = series.look, colour_of(series.look)
    if series.bar_width:
        hatch = [f"postaction={{pattern={look.hatch[1]}}}"] if look.hatch[1] else []
        return [f"fill={colour}!{round(100 * look.tint)}", "draw=black", "very thin", *hatch]
    style = [f"color={colour}", f"line width={0.8 * look.thickness:g}pt", look.dashes]
    if look.marker:
        style += [f"mark={look.marker.mark}", f"mark size={0.5 * look.size:g}pt"]
        style += ["mark options={solid, line width=0.5pt}"]
    return style + ([] if series.is_joined else ["only marks"])


def plot_of(series: Series, panel: Panel) -> list[str]:
    points = [each for each in series.points if each.y.value > 0 or not panel.y.is_log]
    points = [each for each in points if each.x > 0 or not panel.x.is_log]
    style = style_of(series)
    if series.bar_width:
        style += ["ybar", "bar shift=0pt", f"bar width={series.bar_width:.4g}"]
    elif not all(each.is_marked for each in points):
        marked = [str(at) for at, each in enumerate(points, 1) if each.is_marked]
        style += [f"mark indices={{{','.join(marked)}}}" if marked else "mark=none"]
    columns = ""
    if any(each.y.low < each.y.high for each in points):
        style += ["error bars/.cd", "y dir=both", "y explicit", "error mark=none"]
        style += ["error bar style={solid, very thin}"]
        columns = ", y error minus=below, y error plus=above"
    rows = [
        f"{x:.7g} {y.value:.7g} {y.value - y.low:.5g} {y.high - y.value:.5g}"
        for x, y in ((each.x, each.y) for each in points)
    ]
    anchor = "south" if series.bar_width else "south west"
    labels = [
        rf"\node[anchor={anchor}, font=\tiny, inner sep=1.5pt] at "
        f"(axis cs:{each.x:.7g},{each.y.value:.7g}) {lines_of(each.text)};"
        for each in points
        if each.text
    ]
    head = rf"\addplot[{', '.join(style)}] table[x=x, y=y{columns}, row sep=\\] {{"
    body = (rf"  {row}\\" for row in ["x y below above", *rows])
    return [f"% {latex_text(series.label)}", head, *body, "};", *labels] if points else []


def options_of(axis: str, scale: Scale, labels: list[str]) -> list[str]:
    places = ",".join(f"{place:.7g}" for place, _ in scale.ticks)
    return [
        f"{axis}mode={'log' if scale.is_log else 'normal'}, {axis}label={lines_of(scale.title)}",
        f"{axis}min={scale.limits[0]:.7g}, {axis}max={scale.limits[1]:.7g}",
        f"{axis}tick={{{places}}}, {axis}ticklabels={{{','.join(map(lines_of, labels))}}}",
        *([f"{axis}majorgrids=false, {axis}tick style={{draw=none}}"] if scale.is_of_names else []),
    ]


def legend_of(chart: Chart, top: float) -> list[str]:
    lines = [
        rf"\begin{{axis}}[at={{(0in,{-top:.2f}in)}}, width={WIDTHS[chart.width]}in, height=0.1in,",
        "  hide axis, xmin=0, xmax=1, ymin=0, ymax=1, legend cell align=left,",
        f"  legend columns={chart.legend_columns}, legend style={{at={{(0.5,1)}}, anchor=north,",
        "  draw=none, inner sep=0pt, cells={align=left}, /tikz/every even column/.append",
        "  style={column sep=0.6em}}]",
    ]
    for label, each in chart.legend.items():
        style = style_of(each) + ["area legend"] * bool(each.bar_width)
        entry = lines_of(wrapped(label, 46))
        lines.append(rf"\addlegendimage{{{', '.join(style)}}}\addlegendentry{entry}")
    return [*lines, r"\end{axis}"] if chart.legend else []


def to_pgfplots(chart: Chart) -> str:
    drawn = [each for panel in chart.panels for each in panel.series]
    colours = {each.look.colour[1:] for each in (*drawn, *chart.legend.values())}
    lines = [f"% {latex_text(chart.caption)}", START]
    lines += [rf"\definecolor{{c{each}}}{{HTML}}{{{each}}}" for each in sorted(colours)]
    titles = [wrapped(panel.title, chart.letters) for panel in chart.panels]
    names = [chart.names_on(panel.x) for panel in chart.panels]
    above = ABOVE + LINE * max(title.count("\n") for title in titles)
    below = BELOW + max(
        0.55 if angle else LINE * label.count("\n")
        for labels, angle in names
        for label in [*labels, ""]
    )
    across, height = WIDTHS[chart.width] / chart.columns, chart.panel_height - ABOVE - BELOW
    for index, (panel, title, (labels, angle)) in enumerate(zip(chart.panels, titles, names)):
        row, column = divmod(index, chart.columns)
        left, top = column * across + LEFT, row * (above + height + below) + above
        options = [
            f"at={{({left:.2f}in,{-top:.2f}in)}}",
            f"width={across - LEFT - RIGHT:.2f}in, height={height:.2f}in, title={lines_of(title)}",
            *options_of("x", panel.x, labels),
            *options_of("y", panel.y, [label for _, label in panel.y.ticks]),
            *([f"xticklabel style={{rotate={angle}, anchor=east}}"] if angle else []),
        ]
        lines.append(r"\begin{axis}[" + ",\n  ".join(options) + "]")
        lines += [line for each in panel.series for line in plot_of(each, panel)]
        lines.append(r"\end{axis}")
    lines += legend_of(chart, chart.rows * (above + height + below))
    return "\n".join([*lines, r"\end{tikzpicture}\dynseqend", ""])
