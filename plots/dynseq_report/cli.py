"""The dynseq-report command."""

import argparse
import sys
from pathlib import Path

import matplotlib

from . import bars, results


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="dynseq-report", description="Draws time, space and latency by structure."
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the --out folder of a run")
    folder = parser.parse_args().folder
    matplotlib.rcParams["text.parse_math"] = False  # names from suites stay text
    try:
        cells = results.load(folder)
        (folder / "figures").mkdir(exist_ok=True)
        for measure in bars.MEASURES:
            if figure := bars.draw(measure, cells):
                figure.savefig(folder / "figures" / f"{measure.name}.png", dpi=110)
    except (results.BadResults, OSError) as error:
        print(f"dynseq-report: {error}", file=sys.stderr)
        return 2
    print(f"Figures are in {folder / 'figures'}")
    return 0
