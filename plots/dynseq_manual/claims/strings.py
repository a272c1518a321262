"""The paper's string against its rivals, before it and after it."""

from dynseq_report.measures import LATENCY, SPACE
from dynseq_report.model.strings import PAPER, PRIOR
from dynseq_report.tables import digits

from ..kept_run import KeptRun, figure
from ..notation import Findings, beats, name, number, over, ratio, rough, span, table
from .names import LITERAL, SMALL

QUERIES = ("access", "rank", "select")
OPERATIONS = (*QUERIES, "insert")
WIDE = "makinen-navarro"
TEXTS = {
    "english": "English",
    "english BWT": "BWT of English",
    "bits": "Random bits",
    "sparse bits": "Bits with 1% ones",
}
SHARES = ["1 in 10", "1 in 100", "1 in 1,000", "1 in 10,000", "1 in 1,000,000", "none"]


def practice(run: KeptRun) -> Findings:
    groups = {text: [run.group("practice", text, each) for each in OPERATIONS] for text in TEXTS}

    def row(text: str, label: str) -> list[str]:
        cells = [group[label] for group in groups[text]]
        times = [number(each) for each in cells]
        return [name(cells[0]), number(cells[0], SPACE), *times, number(cells[-1], LATENCY, 1e3)]

    def shares(text: str, rival: str, count: int = len(OPERATIONS)) -> list[float]:
        """Over the fastest structure whose name starts with a match of `rival`."""
        chosen = groups[text][:count]
        return [max(over(each[PAPER], cell) for cell in each.among(rival)) for each in chosen]

    header = ["Structure", "Bits per symbol", *(f"`{each}`, ns" for each in OPERATIONS)]
    header += ["Slowest `insert`, µs"]
    english = (PAPER, SMALL, PRIOR, WIDE, "binary-wavelet", "dyn-huff", "dyn-wm", "tuned")
    others = {"bits": "dyn-bv", "english BWT": "dyn-huff", "sparse bits": "dyn-bv"}
    rows = ([TEXTS[text], *row(text, each)] for text in others for each in (PAPER, others[text]))
    return {
        "english": table(header, (row("english", each) for each in english)),
        "other inputs": table(["Input", *header], rows),
        "prior share": span(shares("english", PRIOR)),
        "dynamic share": span(shares("english", "dyn-")),
        "tuned factor": span(shares("english", "tuned$")),
        "paper bits": number(groups["english"][0][PAPER], SPACE),
        "entropy": digits(groups["english"][0][PAPER].get("input/h0")),
        "beats dynamic": all(
            beats(group[each], rival)
            for group in groups["english"]
            for each in (PAPER, SMALL)
            for rival in group.among("dyn-")
        ),
        "slower on bits": min(shares("bits", others["bits"], 2)) > 1,
        "coding costs time": all(
            min(shares(text, others[text], 2)) > 1
            and figure(groups[text][0][PAPER], SPACE) < figure(groups[text][0][others[text]], SPACE)
            for text in ("english BWT", "sparse bits")
        ),
    }


def fronts(run: KeptRun) -> Findings:
    groups = [run.group("fronts", "english", each) for each in ("rank", "insert")]
    settings = [each.structure.removeprefix(PAPER) for each in groups[0].among(PAPER)]

    def shares(rival: str) -> list[float]:
        return [over(g[PAPER + each], g[rival + each]) for g in groups for each in settings]

    sizes = [
        figure(groups[0][PAPER + each], SPACE) / figure(groups[0][PRIOR + each], SPACE)
        for each in settings
    ]
    rows = []
    for each in settings:
        cells = [groups[0][tree + each] for tree in (PAPER, PRIOR, WIDE)]
        sizes_and_times = (text for cell in cells for text in (number(cell, SPACE), number(cell)))
        values = (str(cells[0].get(f"settings/{key}")) for key in ("leaf_bits", "arity"))
        rows.append([*values, *sizes_and_times])
    titles = (cell.title + cell.sign for cell in cells)
    header = [text for title in titles for text in (f"{title}: bits per symbol", "`rank`, ns")]
    return {
        "grid": table(["L, bits", "Arity", *header], rows),
        "grid share": span(shares(PRIOR)),
        "grid wide share": span(shares(WIDE)),
        "grid space": " to ".join(f"{each - 1:.0%}" for each in (min(sizes), max(sizes))),
        "faster on the grid": max(shares(PRIOR)) < 1,
        "wide nodes depend": min(shares(WIDE)) < 1 < max(shares(WIDE)),
    }


def entropy(run: KeptRun) -> Findings:
    groups = [run.group("entropy", each, "access") for each in TEXTS]
    labels = (PAPER, SMALL, PRIOR, PAPER + LITERAL, PRIOR + LITERAL)
    rows = [["H0", *(digits(each[PAPER].get("input/h0")) for each in groups)]]
    for label in labels:
        rows.append([name(groups[0][label]), *(number(each[label], SPACE) for each in groups)])
    return {
        "space": table(["Structure", *TEXTS.values()], rows),
        "literal bits": number(groups[0][PAPER + LITERAL], SPACE),
        "higher order": figure(groups[1][PAPER], SPACE) < groups[1][PAPER].get("input/h0"),
    }


def table_1(run: KeptRun) -> Findings:
    rank, update = (run.group("table1", "general", each) for each in ("rank", "update"))
    labels = ["binary-wavelet", f"{WIDE}(arity=16)", "lee-park", PRIOR, "gupta", PAPER]
    rows = [
        [name(rank[label]), number(rank[label], SPACE)]
        + [number(group[label], unit=1e3) for group in (rank, update)]
        + [rough(figure(update[label], LATENCY) / 1e3)]
        for label in (*labels, PAPER + LITERAL)
    ]
    header = ["Structure", "Bits per symbol", "`rank`, µs", "Update, µs", "Slowest update, µs"]
    return {"table 1": table(header, rows)}


def successor(run: KeptRun) -> Findings:
    groups = [run.group("update-share", "bits", each) for each in SHARES]
    labels = [f"navarro-adaptive(theta={theta})" for theta in (0.01, 0.1)]
    rows = (
        [name(groups[0][label]), *(ratio(each[label], each["tuned"]) for each in groups)]
        for label in labels
    )
    return {
        "adaptive": table(["Structure", *SHARES], rows),
        "adaptive nears": all(
            all(beats(group["tuned"], group[each]) for group in groups[:3])
            and over(groups[-1][each], groups[-1]["tuned"]) < 1.5
            for each in labels
        ),
    }


SECTIONS = (practice, fronts, entropy, table_1, successor)
