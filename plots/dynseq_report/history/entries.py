"""A history: a file with one line for each run."""

import fcntl
import json
import os
from pathlib import Path

from ..measures import BUNDLED, Measure, declared_in
from ..results import BadResults, Cell, Json, Run

FORMAT_VERSION = 1


def tracked_in(record: Json) -> list[Measure]:
    """The measures that are plotted and judged. `record` is a run's, or an entry of a history."""
    declared = declared_in(record).values()
    return [m for m in declared if m.declared.get("shown") == "figure" and "verdict" in m.declared]


def read_history(path: Path, text: str) -> list[Json]:
    entries = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            entries += [json.loads(line)] if line.strip() else []
            is_known = not entries or entries[-1]["format_version"] == FORMAT_VERSION
        except (ValueError, KeyError, TypeError):
            raise BadResults(f"{path}:{number} is no entry of a history. Remove that line.")
        if not is_known:
            raise BadResults(f"{path}:{number} needs a newer dynseq-history.")
    return entries


def work_of(cell: Cell) -> str:
    """What a cell did, and how. Its figures compare only while this stays the same."""
    manner = {"cache": "warm", "independent": False, "batch": 1}
    settings = [cell.get(f"workload/settings/{key}") or usual for key, usual in manner.items()]
    settings += ["aged"] * (cell.get("workload/settings/state") == "aged")
    settings += ["in use"] * (cell.get("space/reserved_bytes") is not None)
    return json.dumps([cell.get("checksum"), bool(cell.get("huge_pages")), *settings])


def entry_of(run: Run, commit: str | None) -> Json:
    context = run.record["context"]
    build = context["build"]
    known = context.get("plugin_commit", "unknown") if "plugins" in build else build["commit"]
    if not commit and known == "unknown":
        whose = "plugin" if "plugins" in build else "build"
        raise BadResults(f"the run's {whose} knew no commit. Give --commit.")
    method = f"; method {run.record['method']}" if "method" in run.record else ""
    tracked = tracked_in(run.record)
    toolchain = f"{build['compiler']} {build['flags']}"
    return {
        "format_version": FORMAT_VERSION,
        "commit": commit or known,
        "date": context["date"],
        "platform": f"{context['machine']['cpu']}; {toolchain}{method}",
        "toolchain": toolchain,
        "thresholds": run.record.get("thresholds", BUNDLED["thresholds"]),
        "measures": [each.declared for each in tracked],
        "cells": {
            cell.record["id"]: {
                "structure": cell.name,
                "params": cell.record["params"],
                "group": f"{cell.input}: {cell.workload}",
                "did": work_of(cell),
                "flags": cell.get("plugin_flags") or "",
                **{m.name: [r.value, r.low, r.high] for m in tracked if (r := m.of(cell))},
            }
            for cell in run.cells
            if cell.status == "ok"
        },
    }


def identity(entry: Json) -> list[object]:
    figures = {name: cell.keys() - {"did", "flags"} for name, cell in entry["cells"].items()}
    return [entry["commit"], entry["date"], entry["platform"], figures]


def append(history: Path, entry: Json) -> bool:
    """Adds the entry under a lock, or returns False if the history has that run already."""
    with open(history, "a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        text = file.read()
        if identity(entry) in map(identity, read_history(history, text)):
            return False
        file.write(("\n" if text and not text.endswith("\n") else "") + json.dumps(entry) + "\n")
        file.flush()
        os.fsync(file.fileno())
    return True
