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
from .notation import Findings

KEPT = ("quick", "reference", "headlines")
SLOT = re.compile(r"(<!--= (?P<name>[^>]+) -->).*?(<!--/-->)", re.DOTALL)
CLAIM = re.compile(r"<!--\? ([^>]+) -->")


def filled(page: str, figures: Mapping[str, str | bool]) -> str:
    return SLOT.sub(lambda slot: f"{slot[1]}{figures[slot['name']]}{slot[3]}", page)


def measured_figures(root: Path, harness: Path) -> dict[str, Findings]:
    """By page."""
    runs = quick, paper, library = [KeptRun(root / "results" / each) for each in KEPT]
    of_paper, of_library = claims.findings(paper), performance.figures(library)
    minutes: Findings = {f"{run.folder.name} minutes": run.minutes() for run in runs}
    excerpts = {
        "english": readme.english_table(paper),
        "printed": readme.last_table_of(quick.folder, harness),
    }
    return {
        "README.md": of_library | of_paper | minutes | excerpts,
        "docs/performance.md": of_library,
        "docs/claims.md": of_paper,
        "results/README.md": minutes | {"machine": paper.machine()},
    }


def unfounded_claims(root: Path, measured: dict[str, Findings]) -> list[str]:
    return [
        f"{name} ({page})"
        for page, found in measured.items()
        for name in CLAIM.findall((root / page).read_text(encoding="utf-8"))
        if found[name] is not True
    ]


def written_pages(root: Path, harness: Path, measured: dict[str, Findings]) -> dict[Path, str]:
    """Each page that has slots, as it should be."""
    listing = Listing(subprocess.check_output([harness, "list"], encoding="utf-8"))
    declared = reference.tables(root, listing)
    figures: dict[Path, Mapping[str, str | bool]] = dict.fromkeys(root.glob("docs/*.md"), declared)
    figures |= {root / page: found for page, found in measured.items()}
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
    measured = measured_figures(root, harness)
    for path, text in written_pages(root, harness, measured).items():
        path.write_text(text, encoding="utf-8")
    if names := unfounded_claims(root, measured):
        sys.exit(f"The runs refute these claims: {', '.join(names)}.")
