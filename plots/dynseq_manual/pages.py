"""Fills in the pages. A figure or a table stands between <!--= its name --> and <!--/-->.

A sentence that ends in <!--? a name --> is a claim, which the kept run must bear out.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from . import claims, performance, readme, reference
from .kept_run import KeptRun
from .listing import Listing

KEPT = ("headlines", "reference", "targets", "targets-index", "real", "close-rivals")
SLOT = re.compile(r"(<!--= (?P<name>[^>]+) -->).*?(<!--/-->)", re.DOTALL)
CLAIM = re.compile(r"<!--\? ([^>]+) -->")


def filled(page: str, figures: Mapping[str, str | bool]) -> str:
    return SLOT.sub(lambda slot: f"{slot[1]}{figures[slot['name']]}{slot[3]}", page)


def unfounded_claims(root: Path, run: KeptRun) -> list[str]:
    found = claims.findings(run)
    page = (root / "docs" / "claims.md").read_text(encoding="utf-8")
    return [name for name in CLAIM.findall(page) if found[name] is not True]


def written_pages(root: Path, harness: Path) -> dict[Path, str]:
    """Each page that has slots, as it should be."""
    runs = [KeptRun(root / "results" / each) for each in KEPT]
    headlines, paper, strings, index, real, _ = runs
    findings = claims.findings(paper)
    measured: dict[str, Mapping[str, str | bool]] = {
        "README.md": findings | readme.figures(headlines) | {"paper minutes": paper.minutes()},
        "docs/performance.md": performance.figures(strings, index, real),
        "docs/claims.md": findings,
        "results/README.md": {run.folder.name: run.minutes() for run in runs},
    }
    listing = Listing(subprocess.check_output([harness, "list"], encoding="utf-8"))
    declared = reference.tables(root, listing)
    figures = dict.fromkeys(root.glob("docs/*.md"), declared) | {
        root / page: own for page, own in measured.items()
    }
    texts = {path: path.read_text(encoding="utf-8") for path in figures}
    return {path: filled(text, figures[path]) for path, text in texts.items() if SLOT.search(text)}


def main(root: Path) -> None:
    argparse.ArgumentParser(
        description="Writes the manual's figures from the runs that are kept in results/, and its "
        "tables of keys from the harness in build/, or in the folder that DYNSEQ_BUILD names."
    ).parse_args()
    harness = Path(os.environ.get("DYNSEQ_BUILD", root / "build")) / "dynseq-bench"
    if not harness.exists():
        sys.exit(f"There is no {harness}. Build it with ./run_all.sh, or set DYNSEQ_BUILD.")
    printed = {"experiments/adapters/catalog.json": "catalog", "docs/suite.schema.json": "schema"}
    for file, command in printed.items():
        (root / file).write_bytes(subprocess.check_output([harness, command]))
    for path, text in written_pages(root, harness).items():
        path.write_text(text, encoding="utf-8")
    if names := unfounded_claims(root, KeptRun(root / "results" / "reference")):
        sys.exit(f"The run refutes these claims of docs/claims.md: {', '.join(names)}.")
