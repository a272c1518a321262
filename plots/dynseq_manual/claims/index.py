"""The paper's applications: Theorems 2 and 3."""

from dynseq_report.measures import SPACE

from ..kept_run import KeptRun, figure
from ..notation import Findings, name, number, over, span, table
from .names import PEAK

OPERATIONS = ("count", "locate", "extract", "insert", "erase")
TEXTS = {"english": "English", "dna": "DNA"}
PAPER, PRIOR = "fm-he-munro", "fm-gonzalez-navarro"


def collection(run: KeptRun) -> Findings:
    rows = []
    for text, title in TEXTS.items():
        groups = [run.group("applications", f"{text} pieces", each) for each in OPERATIONS]
        rows += [
            [title, name(groups[0][label]), number(groups[0][label], SPACE)]
            + [number(group[label], unit=1e3) for group in groups]
            for label in (PAPER, PRIOR, "fm-compressed")
        ]
    header = ["Text", "Structure", "Bits per byte", *(f"`{each}`" for each in OPERATIONS)]
    return {"collection": table(header, rows)}


def construction(run: KeptRun) -> Findings:
    groups = [run.group("construction", each, "build") for each in TEXTS]
    rows = [
        [name(groups[0][label])]
        + [each for g in groups for each in (number(g[label], PEAK), number(g[label]))]
        for label in (PAPER, PRIOR, "fm-compressed", "dyn-fmi", "divsufsort")
    ]
    units = ("peak bits per byte", "ns per byte")
    header = [f"{title}: {unit}" for title in TEXTS.values() for unit in units]
    return {
        "construction": table(["Structure", *header], rows),
        "peak share": span(figure(g[PAPER], PEAK) / figure(g["divsufsort"], PEAK) for g in groups),
        "build factor": span(over(g[PAPER], g["divsufsort"]) for g in groups),
    }


SECTIONS = (collection, construction)
