"""The paper's applications: Theorems 2 and 3."""

import math
from collections.abc import Sequence

from dynseq_report.measures import SPACE, UNRESERVED, UNRESERVED_PEAK
from dynseq_report.model.strings import PAPER, PRIOR
from dynseq_report.results import Cell

from ..kept_run import KeptRun, figure
from ..notation import Findings, number, over, ratio, ratio_span, span, table
from .names import PAPER_109, PEAK, PRACTICAL, PRIOR_109, short_name

Pairs = list[tuple[str, str]]

QUERIES, UPDATES = ("count", "locate", "extract"), ("insert", "erase")
PAIRS = [
    (f"fm-{PAPER}{PRACTICAL}", f"fm-{PRIOR}{PRACTICAL}"),
    (f"fm-{PAPER_109}", f"fm-{PRIOR_109}"),
]
TEXTS = {"english": "English", "dna": "DNA"}


def collection(run: KeptRun) -> Findings:
    groups = {
        (text, each): run.group("applications", f"{text} pieces", each)
        for text in TEXTS
        for each in QUERIES + UPDATES
    }
    rows = [
        [title, constants]
        + [ratio(groups[text, each][a], groups[text, each][b]) for each in QUERIES + UPDATES]
        + [number(groups[text, "count"][each], UNRESERVED) for each in (a, b)]
        for text, title in TEXTS.items()
        for constants, (a, b) in zip(("Practical", "`leaf_bits` 109"), PAIRS)
    ]
    header = ["Text", "Constants", *(f"`{each}`" for each in QUERIES + UPDATES)]

    def cells(workloads: Sequence[str], pairs: Pairs = PAIRS) -> list[tuple[Cell, Cell]]:
        among = (groups[text, each] for text in TEXTS for each in workloads)
        return [(group[a], group[b]) for group in among for a, b in pairs]

    def shares(workloads: Sequence[str], pairs: Pairs = PAIRS) -> list[float]:
        return [over(*each) for each in cells(workloads, pairs)]

    plain, transform = (
        figure(run.group("higher-order", each, "rank")[PAPER + PRACTICAL], UNRESERVED)
        for each in ("english", "english BWT")
    )
    return {
        "collection": table([*header, "Bits per byte", "The rival's"], rows),
        "index query share": ratio_span(cells(QUERIES)),
        "small leaves win queries": max(shares(QUERIES, PAIRS[1:])) < 1,
        "large leaves level queries": all(0.8 < each < 1.05 for each in shares(QUERIES, PAIRS[:1])),
        "index exceeds text": all(
            figure(cell := groups[text, "count"][PAIRS[0][0]], UNRESERVED)
            > math.log2(cell.get("input/sigma"))
            for text in TEXTS
        ),
        "index inserts win": max(shares(["insert"])) < 1,
        "index erases lose": min(shares(["erase"])) > 1,
        "transform share": span([transform / plain]),
        "higher order": transform < plain,
    }


def construction(run: KeptRun) -> Findings:
    groups = [run.group("construction", each, "build") for each in TEXTS]
    paper, prior = PAIRS[0]
    rows = [
        [short_name(groups[0][label])]
        + [number(group[label], measure) for group in groups for measure in (PEAK, SPACE)]
        for label in (paper, prior, "fm-compressed", "dyn-fmi", "divsufsort")
    ]
    header = [each for title in TEXTS.values() for each in (f"{title}: peak", "Final")]
    peaks = [figure(g[paper], PEAK) / figure(g["divsufsort"], PEAK) for g in groups]
    return {
        "construction": table(["Structure", *header], rows),
        "peak share": span(peaks),
        "literal peak": number(groups[1][f"fm-{PAPER}"], UNRESERVED_PEAK),
        "smaller than an array": max(peaks) < 1
        and all(over(each[paper], each["divsufsort"]) > 100 for each in groups),
    }


SECTIONS = (collection, construction)
