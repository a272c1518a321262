"""Draws a layout of a run, and writes the page that holds it all."""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import jinja2
from markupsafe import Markup

from .asked_tables import tables_for
from .default_layout import default_layout
from .figures import charts_for, picture
from .layout import LISTS, as_text, read_layout
from .measures import grouped
from .output import LAYOUT, Output
from .overview import opening_figure, overviews
from .request import NoCells, Request
from .resolution import resolution
from .results import BadResults, Json, Run
from .sweeps import mark_distrusted
from .tables import seed_table, target_table
from .titles import as_written, for_html

Made = TypeVar("Made")


def made_by(
    make: Callable[[Request], list[Made]], run: Run, items: list[Json], source: str
) -> list[tuple[str | None, Made]]:
    """Makes each item, and pairs it with its part's name. `source` names the user's layout file.
    Without one, an item that has no cells in this run is left out, and is no error."""
    made = []
    for item in items:
        try:
            made += [(item.get("part"), each) for each in make(Request(run, item))]
        except BadResults as error:
            if source or not isinstance(error, NoCells):
                raise BadResults(f'{source or "the suite"}: "{item["name"]}": {error}')
            print(f'"{item["name"]}" is left out: {error}')
    return made


def write_report(run: Run, folder: Path, layout_file: Path | None = None) -> None:
    """Makes everything before it writes anything, so a refused layout leaves the last report."""
    for part in run.parts:
        mark_distrusted(part.cells)
    layout = read_layout(layout_file) if layout_file else {}
    source = str(layout_file) if layout.get("figures") or layout.get("tables") else ""
    titles = layout.get("titles", {})
    if not source:
        asked, usual = default_layout(run, titles)
        layout = {name: asked[name] + usual[name] for name in LISTS}
    names = [run.record["suite"], run.record["planned"], layout]
    fonts = picture.set_up(json.dumps(names, ensure_ascii=False))
    tables = made_by(tables_for, run, layout["tables"], source)
    charts = made_by(charts_for, run, layout["figures"], source)
    opening = [item | {"titles": item["titles"] | titles} for item in opening_figure(run)]
    first = made_by(charts_for, run, opening, "")
    inputs = overviews(run, titles)
    whole = target_table(run.record.get("targets", [])) + seed_table(run.record.get("seeds", []))

    output = Output(folder)
    if not layout_file and not output.add_layout(as_text(layout)):
        print(f"{folder / LAYOUT} has been edited, and stays. To draw it, give it to --layout.")
    has_parts = "parts" in run.record["suite"]
    sections: list[dict[str, Any]] = []
    for section_part in [None] * has_parts + list[Any](run.parts):
        wanted = (section_part and section_part.name,) if has_parts else (None, section_part.name)
        section = {
            "part": section_part or {"name": "All parts", "suite": {}},
            "tables": [output.add_table(each) for name, each in tables if name in wanted],
            "drawings": [output.add_chart(each) for name, each in charts if name in wanted],
        }
        sections += [section] if section_part or section["tables"] or section["drawings"] else []
    start = {
        "drawings": [output.add_chart(each) for _, each in first],
        "inputs": [output.add_table(each.table) | {"sentences": each.sentences} for each in inputs],
        "tables": list(map(output.add_table, whole)),
    }
    output.finish(fonts.missing)
    write_page(run, folder, sections, start)


def write_page(run: Run, folder: Path, sections: list[Json], start: Json) -> None:
    known = {cell.record["id"] for cell in run.cells}
    unsupported = [cell for cell in run.cells if cell.status == "unsupported"]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = lambda text: Markup(for_html(text))
    environment.filters["written"] = as_written
    page = environment.get_template("report.html.jinja").render(
        run=run.record,
        sections=sections,
        start=start,
        statuses=Counter(cell.status for cell in run.cells),
        failed=[cell.record for cell in run.cells if cell.status not in ("ok", "unsupported")],
        unsupported=grouped(unsupported, lambda cell: str(cell.record["message"])),
        marked=grouped(
            ((cell.record["id"], each) for cell in run.cells for each in cell.get("marks") or ()),
            lambda found: f"{found[1]['sign']} {found[1]['text']}",
        ),
        missing=[name for name in run.record["planned"] if name not in known],
        confidence=min({c.get("time/confidence") for c in run.cells} - {None}, default=None),
        resolution=resolution(run),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
