"""Reads random layouts and makes what they ask for. Only BadResults may come of it.

Usage: layout_fuzzer.py SECONDS FOLDER [SEED]. Each layout that fails is kept in FOLDER.
"""

import json
import random
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dynseq_report import results
from dynseq_report.asked_tables import tables_for
from dynseq_report.figures import charts_for
from dynseq_report.layout import LISTS, SCHEMA, read_layout
from dynseq_report.measures import declared_in
from dynseq_report.output import Output
from dynseq_report.request import UNITS, Request

RESULTS = Path(__file__).resolve().parent.parent / "fixtures" / "results-1-paired"
ODD: list[Any] = [None, True, 0, -1, 2.0, 1e99, 10**400, "", [], {}, [[]], "\ud800", "a" * 300]
TEXTS = ["é漢😀", "$_%&#{}\\", "a\nb", r"\(x^2\)", r"\(\)", r"\( \)", r"\(\frac\)", r"\(", "<b>"]
PATTERNS = [".", "^tuned", "rank$", "[[:digit:]]", "(?!t)", "(", "a{9999999999}", "(?L)a", r"\p"]


class Layouts:
    """Makes random layouts, most of them valid, so that they get past the schema."""

    def __init__(self, run: results.Run, seed: int) -> None:
        self.chance = random.Random(seed)
        measures = list(declared_in(run.record))
        self.keys = SCHEMA["key"]["examples"] + measures + ["n", "ns_per_op", "structure"] * 5
        self.names = [name for c in run.cells for name in (c.structure, c.name, c.workload)]
        self.units = [unit for sizes in UNITS for unit in sizes]

    def some(self, choices: list[Any]) -> Any:
        count = self.chance.choice([None, None, None, 0, 1, 2, 3])
        picked = self.chance.choices(choices, k=1 if count is None else count)
        return picked[0] if count is None else picked

    def value(self, key: str, rule: results.Json) -> Any:
        pick, kind = self.chance.choice, rule.get("type") or rule.get("$ref", "").split("/")[-1]
        if self.chance.random() < 0.02:
            return pick(ODD)
        makers: dict[str, Callable[[], Any]] = {
            "": lambda: pick(rule["enum"]),
            "key": lambda: pick(self.keys),
            "keys": lambda: self.some(self.keys),
            "texts": lambda: self.some(PATTERNS if key == "cells" else self.names),
            "titles": lambda: {pick(self.keys + self.names): pick(TEXTS + [""])},
            "object": lambda: {pick(self.keys): pick(self.units)},
            "array": lambda: sorted(self.chance.sample([-5, 0, 1e-9, 1, 300, 1e9, 1e99], 2)),
            "integer": lambda: pick([1, 2, 10**20]),
            "string": lambda: pick(
                self.units if "unit" in key else self.names if key == "relative_to" else TEXTS
            ),
        }
        return makers[kind]()

    def content(self) -> bytes:
        name, kind = self.chance.choice(list(LISTS.items()))
        rules = SCHEMA[kind]["properties"]
        keys = self.chance.sample(list(rules), self.chance.randrange(5))
        keys += ["x", "y"] if kind == "figure" else []
        item = {"name": "a"} | {key: self.value(key, rules[key]) for key in keys}
        whole: results.Json = {name: [item]}
        if self.chance.random() < 0.1:
            whole = {"parts": [whole | {self.chance.choice(["name", "titles"]): self.some(ODD)}]}
        encoding = self.chance.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"])
        content = bytearray(json.dumps(whole).encode(encoding))
        while self.chance.random() < 0.15:
            at = self.chance.randrange(len(content) + 1)
            content[at : at + self.chance.randrange(3)] = self.chance.choices(b'"\\/*,[]{}\0\xff')
        return bytes(content)


def make(run: results.Run, path: Path, draws: bool) -> None:
    layout, output = read_layout(path), Output(path.parent)
    for item in layout["tables"]:
        for table in tables_for(Request(run, item)):
            output.add_table(table)
    for item in layout["figures"]:
        charts = charts_for(Request(run, item))
        if draws and len(charts[0].panels) < 4:
            output.add_chart(charts[0])


def main(seconds: str, folder: str, seed: str = "1") -> int:
    run = results.load(RESULTS)
    layouts, end = Layouts(run, int(seed)), time.process_time() + float(seconds)
    tried = made = 0
    failures: set[str] = set()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "mine.json"
        while time.process_time() < end:
            path.write_bytes(content := layouts.content())
            tried += 1
            try:
                make(run, path, draws=tried % 20 == 0)  # drawing is slow
                made += 1
            except results.BadResults:
                pass
            except Exception as error:
                if (place := str(traceback.extract_tb(error.__traceback__)[-1])) not in failures:
                    failures.add(place)
                    (kept := Path(folder) / f"layout-{seed}-{tried}.json").write_bytes(content)
                    print(f"{kept}:\n{traceback.format_exc(limit=-3)}")
    print(f"{tried} layouts, of which {made} were made. {len(failures)} kinds of failure.")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
