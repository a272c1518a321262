"""Work and space at sizes that no machine holds."""

from dynseq_report.model import tables as model
from dynseq_report.model.strings import PAPER, Text
from dynseq_report.results import size_text

from ..kept_run import KeptRun
from ..notation import Findings, table

TITLES = {
    PAPER: "B-tree",
    model.EQUAL: "Red-black tree [r], at equal leaves",
    model.RIVAL: "Red-black tree [r], at its own leaves",
} | {name: f"B-tree, {name.removeprefix(PAPER).strip()}" for name in model.LARGER}
COUNTED = {
    "nodes": "Nodes",
    "steps": "Words, Lemma 1 at unit cost",
    "words": "Words, as we read them",
}


def where_fewer(rival: str, operation: str, counter: str) -> str:
    paper, other = (model.curve(each, Text(), operation, counter) for each in (PAPER, rival))
    holds = {at: paper[at] < other[at] for at in other}
    return "at every n" if all(holds.values()) else model.where_it_holds(holds)


def work(run: KeptRun) -> Findings:
    found: Findings = {"fewer steps in rank": where_fewer(model.EQUAL, "rank", "steps")}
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
    return found | {"model work": table([*header, "The B-tree needs fewer", "For `insert`"], rows)}


def space(_: KeptRun) -> Findings:
    rows = {name: model.space_row(name, Text(), False) for name in TITLES}
    shown = [[TITLES[name], *row] for name, row in rows.items()]
    shown.insert(1, ["B-tree, with the reserve", *model.space_row(PAPER, Text(), True)])
    header = ["Tree", *(size_text(2**at) for at in model.SHOWN[1:]), "At most 2"]
    return {
        "model space": table(header, shown),
        "twice at L": rows[PAPER][-1],
        "twice at 8L": rows[f"{PAPER} with 8L"][-1],
    }


SECTIONS = (work, space)
