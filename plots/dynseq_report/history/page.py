"""Draws a history, and writes one page with its steps and its plots."""

import base64
import json
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

import jinja2

from ..figures import picture
from ..figures.chart import (
    MOST_PANELS, Chart, Panel, Point, Scale, Series, ends_in, exact, measured_scale,
)
from ..figures.looks import Look, Marker, looks_for
from ..measures import BUNDLED, Measure, Reading, grouped
from ..results import BadResults, Cell, Json
from .entries import read_history, tracked_in
from .steps import find_steps

Looks = dict[str, Look]
CIRCLE = Look("#666666", marker=Marker("o", "none", "o"), size=10)


@dataclass(frozen=True)
class Step:
    index: int
    commit: str
    cell: str
    measure: Measure
    old: float
    new: float

    @property
    def change(self) -> str:
        return f"{self.new / max(self.old, 1e-9) - 1:+.1%}"


def is_exact(measure: Measure) -> bool:
    return not measure.declared.get("timed") and "grain" not in measure.declared["verdict"]


def series_of(entries: list[Json], name: str, measure: Measure) -> list[list[int]]:
    """The entries that have the figure, in sets within which it can be compared."""

    def conditions(index: int) -> tuple[object, ...]:
        entry, cell = entries[index], entries[index]["cells"][name]
        if not is_exact(measure):
            return cell.get("did"), entry["platform"], cell.get("flags")
        if measure.declared["field"].startswith("/instructions/"):
            return cell.get("did"), entry.get("toolchain"), cell.get("flags")
        return (cell.get("did"),)

    known = [i for i, entry in enumerate(entries) if measure.name in entry["cells"].get(name, {})]
    return list(grouped(known, conditions).values())


def steps_of(entries: list[Json], name: str, measure: Measure) -> list[Step]:
    thresholds = BUNDLED["thresholds"] | entries[-1].get("thresholds", {})
    least = thresholds[measure.declared["verdict"]["threshold"]] / 100
    steps = []
    for indices in series_of(entries, name, measure):
        values = [entries[index]["cells"][name][measure.name][0] for index in indices]
        for at in find_steps(values, least, is_exact(measure)):
            commit = entries[indices[at]]["commit"]
            steps.append(Step(indices[at], commit, name, measure, values[at - 1], values[at]))
    return steps


def panel_of(
    title: str, entries: list[Json], cells: dict[str, Cell], measure: Measure, looks: Looks
) -> Panel:
    """Each cell's figure over the commits. A line breaks where its figures are not comparable."""
    commits = list(dict.fromkeys(entry["commit"] for entry in entries))
    series = []
    for name, cell in cells.items():
        for indices in series_of(entries, name, measure):
            points = [
                Point(commits.index(each["commit"]), Reading(*each["cells"][name][measure.name]))
                for each in map(entries.__getitem__, indices)
            ]
            series.append(Series(cell.structure, points, looks[cell.structure]))
        if steps := steps_of(entries, name, measure):
            circled = [exact(commits.index(step.commit), step.new) for step in steps]
            series.append(Series("step", circled, CIRCLE, False))
    shown = range(0, len(commits), (len(commits) + 11) // 12)  # at most twelve ticks
    along = Scale("", False, (-0.5, len(commits) - 0.5), [(at, commits[at][:7]) for at in shown])
    return Panel(title, along, measured_scale(measure.label, ends_in(series)), series)


def write_page(history: Path, out: Path) -> list[Step]:
    """Writes index.html, which needs no other file, and each plot by itself."""
    entries = read_history(history, history.read_text(encoding="utf-8"))
    if not entries:
        raise BadResults(f"{history} is empty. Add a run first.")
    if all("committed" in entry for entry in entries):  # jobs end in any order
        entries.sort(key=lambda entry: int(entry["committed"]))
    picture.set_up(json.dumps(entries, ensure_ascii=False))
    out.mkdir(parents=True, exist_ok=True)
    cells = {name: Cell(cell) for entry in entries for name, cell in entry["cells"].items()}
    looks = looks_for({cell.structure: cell.name for cell in cells.values()})
    steps: list[Step] = []
    images: dict[str, list[str]] = {}
    for measure in dict.fromkeys(each for entry in entries[::-1] for each in tracked_in(entry)):
        names = [name for name in cells if series_of(entries, name, measure)]
        steps += [step for name in names for step in steps_of(entries, name, measure)]
        panels = [
            panel_of(title, entries, {name: cells[name] for name in group}, measure, looks)
            for title, group in grouped(names, lambda name: str(cells[name].get("group"))).items()
        ]
        for number, chart in enumerate(Chart("", "", panels).sheets(MOST_PANELS), 1):
            file, figure = out / f"{measure.name}-{number}.svg", picture.picture_of(chart)
            for extension in ("svg", "png"):
                figure.savefig(file.with_suffix(f".{extension}"), **picture.FORMATS[extension])
            image = base64.b64encode(file.read_bytes()).decode()
            images.setdefault(measure.label, []).append(image)
    template = Path(__file__).with_name("page.html.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, trim_blocks=True).render(
        entries=entries, steps=sorted(steps, key=attrgetter("index"))[::-1], images=images
    )
    (out / "index.html").write_text(page, encoding="utf-8")
    return steps
