"""Work and space at sizes that no machine holds."""

from dynseq_report.model import tables as model
from dynseq_report.model.strings import PAPER, Text
from dynseq_report.results import size_text

from ..kept_run import KeptRun
from ..notation import Findings, table

TITLES = {
    PAPER: "B-tree",
    model.EQUAL: "Red-black tree [r], with the B-tree's L",
    model.RIVAL: "Red-black tree [r], with its own L",
} | {name: f"B-tree, with leaves of {name.split()[-1]}" for name in model.LARGER}
COUNTED = {
    "nodes": "Nodes",
    "steps": "Words, as the paper counts",
    "words": "Words that our code reads",
}


def where_fewer(rival: str, operation: str, counter: str) -> str:
    paper, other = (model.curve(each, Text(), operation, counter) for each in (PAPER, rival))
    holds = {at: paper[at] < other[at] for at in other}
    return "at every n" if all(holds.values()) else model.where_it_holds(holds)


def work(run: KeptRun) -> Findings:
    found: Findings = {}
    rows = []
    for counter, counted in COUNTED.items():
        for name, title in TITLES.items():
            if name in model.LARGER and counter != "steps":
                continue
            verdicts = [where_fewer(name, each, counter) for each in ("rank", "insert")]
            curve = model.curve(name, Text(), "rank", counter)
            row = [counted if name == PAPER else "", title]
            row += [f"{curve[at]:.0f}" for at in model.SHOWN]
            rows.append(row + (["", ""] if name.startswith(PAPER) else verdicts))
    header = ["Per `rank`", "Tree", *(size_text(2**at) for at in model.SHOWN)]
    checks = [each.ratios() for each in model.counted_cells(run.cells("growth"))]
    for counter in model.COUNTERS:
        found[f"error in {counter}"] = f"{max(abs(each[counter] - 1) for each in checks):.0%}"
    return found | {"model work": table([*header, "Fewer in `rank`", "Fewer in `insert`"], rows)}


def space(_: KeptRun) -> Findings:
    shown = [[title, *model.space_row(name, Text(), False)] for name, title in TITLES.items()]
    shown.insert(1, ["B-tree, with its whole fixed area", *model.space_row(PAPER, Text(), True)])
    header = ["Tree", *(size_text(2**at) for at in model.SHOWN[1:]), "At most 2nH0"]
    return {"model space": table(header, shown)}


SECTIONS = (work, space)
