"""The figures of README.md."""

import subprocess
import tempfile
from pathlib import Path

from dynseq_report.measures import LATENCY, SPACE, TIME

from .claims.strings import OPERATIONS
from .kept_run import KeptRun
from .notation import table, with_best

ROWS = """he-munro gonzalez-navarro binary-wavelet dyn-huff dyn-wm tuned tuned-compressed
sdsl-huff""".split()


def english_table(paper: KeptRun) -> str:
    groups = {each: paper.group("practice", "english", each) for each in OPERATIONS}
    columns = [("Bits per symbol", "rank", SPACE, 1.0)]
    columns += [(f"`{each}`, ns", each, TIME, 1) for each in OPERATIONS]
    columns += [("Slowest `insert`, µs", "insert", LATENCY, 1e3)]
    texts = [
        with_best([groups[workload].find(each) for each in ROWS], measure, unit)
        for _, workload, measure, unit in columns
    ]
    cells = (groups["rank"][each] for each in ROWS)
    titles = (each.title + each.sign + " (static)" * bool(each.get("static")) for each in cells)
    return table(["Structure", *(title for title, *_ in columns)], zip(titles, *texts))


def last_table_of(folder: Path, harness: Path) -> str:
    """As the run has printed it, up to the first blank line."""
    with tempfile.TemporaryDirectory() as scratch:
        command: list[str | Path] = [harness, "merge", folder, "--out", scratch]
        printed = subprocess.check_output(command, encoding="utf-8")
    last = [each for each in printed.split("\n\n") if "bits per symbol\n" in each][-1]
    return f"\n\n```text\n{last}\n```\n\n"
