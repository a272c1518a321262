"""The dynseq-report command."""

import argparse
import sys
from pathlib import Path

from . import results
from .layout import check_against


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="dynseq-report",
        description="Writes report.html, tables/ and figures/ into a result folder.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the --out folder of a run")
    parser.add_argument(
        "--layout", type=Path, metavar="FILE", help="draw the figures and tables that it lists"
    )
    parser.add_argument("--check", help=argparse.SUPPRESS)  # dynseq-bench, with a suite's name
    options = parser.parse_args()
    folder = options.folder
    try:
        if options.check:
            check_against(results.load(folder), options.check)
            return 0
        from .report import write_report  # matplotlib takes a second to load

        write_report(results.load(folder), folder, options.layout)
    except (results.BadResults, OSError) as error:
        print(error if options.check else f"dynseq-report: {error}", file=sys.stderr)
        return 3 if options.check else 2  # dynseq-bench takes 3 for a faulty layout
    print(f"The report is {folder / 'report.html'}, beside its figures/ and tables/.")
    return 0
