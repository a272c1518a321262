"""Writes the files of a report into a result folder."""

import base64
import re
import time
import zlib
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import latex_characters, latex_tables, table_formats
from .figures import picture
from .figures.chart import Chart
from .figures.pgfplots import to_pgfplots
from .tables import Table

TABLE_FORMATS = {
    "md": table_formats.to_markdown,
    "csv": table_formats.to_csv,
    "tex": latex_tables.to_latex,
}
MANIFEST = ".report-files"
LAYOUT = "layout.json"
LONGEST_SILENCE = 6  # seconds of drawing before a line of progress is printed


def fingerprint(content: bytes) -> str:
    return f"layout:{zlib.crc32(content)}"


class Output:
    """Gives each file a name of its own, and removes what an earlier report wrote."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._uses = Counter({"tables/all-tables": 1, "tables/all-characters": 1})
        self._latex = ""
        self._last_printed = time.monotonic()
        self._tables: list[str] = []
        manifest = folder / MANIFEST
        earlier = manifest.read_text().split() if manifest.exists() else []
        self._written = [line for line in earlier if line.startswith("layout:")]
        for name in earlier:
            if re.fullmatch(r"(tables|figures)/\w[\w.-]*", name):
                (folder / name).unlink(missing_ok=True)

    def _stem(self, kind: str, name: str) -> str:
        self._uses[f"{kind}/{name}"] += 1
        count = self._uses[f"{kind}/{name}"]
        return name if count == 1 else f"{name}--{count}"

    def _path(self, name: str) -> Path:
        self._written.append(name)
        (self._folder / name).parent.mkdir(exist_ok=True)
        return self._folder / name

    def add_layout(self, text: str) -> bool:
        """Writes layout.json, unless the user has edited it. Says whether it now holds `text`."""
        path = self._folder / LAYOUT
        if path.exists() and fingerprint(path.read_bytes()) not in self._written:
            return path.read_bytes() == text.encode()
        path.write_bytes(text.encode())
        self._written = [fingerprint(text.encode())]
        return True

    def add_table(self, table: Table) -> dict[str, Any]:
        stem = self._stem("tables", table.name)
        self._tables.append(stem)
        table = replace(table, name=stem)
        for extension, convert in TABLE_FORMATS.items():
            self._path(f"tables/{stem}.{extension}").write_text(convert(table), encoding="utf-8")
        self._latex += (self._folder / "tables" / f"{stem}.tex").read_text(encoding="utf-8")
        return {"stem": stem, "table": table}

    def add_chart(self, chart: Chart) -> dict[str, Any]:
        stem, figure = self._stem("figures", chart.name), picture.picture_of(chart)
        if time.monotonic() > self._last_printed + LONGEST_SILENCE:
            print(f"Drawing figures/{stem}", flush=True)
            self._last_printed = time.monotonic()
        for extension, options in picture.FORMATS.items():
            figure.savefig(self._path(f"figures/{stem}.{extension}"), **options)
            figure.set_layout_engine("none")  # the first layout serves all formats
        source = to_pgfplots(chart)
        self._path(f"figures/{stem}.tex").write_text(source, encoding="utf-8")
        self._latex += source
        # An image, unlike inline SVG, can run no script and shares no ids with its neighbours.
        image = base64.b64encode((self._folder / "figures" / f"{stem}.svg").read_bytes()).decode()
        return {"stem": stem, "chart": chart, "image": image}

    def finish(self, without_font: str) -> None:
        document = latex_tables.latex_document(self._tables)
        foreign = latex_characters.foreign_characters(document + self._latex)
        for character in (each for each in foreign if each not in without_font):
            name = latex_characters.picture_name(character)
            latex_characters.draw(character, self._path(f"tables/{name}"))
        preamble = latex_characters.declarations(foreign, without_font)
        self._path("tables/all-characters.tex").write_text(preamble, encoding="utf-8")
        self._path("tables/all-tables.tex").write_text(document, encoding="utf-8")
        (self._folder / MANIFEST).write_text("\n".join(self._written) + "\n")
