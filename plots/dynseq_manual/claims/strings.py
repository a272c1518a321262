"""The paper's string against its rivals, before it and after it."""

import math

from dynseq_report import fronts
from dynseq_report.measures import LATENCY, NODES, SPACE, UNRESERVED
from dynseq_report.model.strings import PAPER, PRIOR
from dynseq_report.tables import digits

from ..kept_run import KeptRun, figure
from ..notation import Findings, beats, name, number, ratio, ratio_span, rough, span, table
from .names import PAPER_109, PRACTICAL, PRIOR_109, WORDS, short_name

PAIRS = [(f"{PAPER}(leaf_bits=484)", f"{PRIOR}(leaf_bits=484)"), (PAPER_109, PRIOR_109)]
WIDE = [f"makinen-navarro(arity={arity})" for arity in (4, 16)]
LARGE_PLAIN = "he-munro-plain(leaf_bits=4096,block_bits=512,arity=16)"
SHARES = ["1 in 10", "1 in 100", "1 in 1,000", "1 in 10,000", "1 in 1,000,000", "none"]


def equal_leaves(run: KeptRun) -> Findings:
    fresh, rank, select = (
        run.group("equal-leaves", "english", each) for each in ("fresh", "rank", "select")
    )
    on_bits = [run.group("equal-leaves", "bits(density=0.1)", w) for w in ("rank", "select")]
    rows = [
        [name(rank[label]), *(number(fresh[label], each) for each in (SPACE, UNRESERVED))]
        + [number(rank[label], each) for each in (UNRESERVED, NODES, WORDS)]
        + [ratio(group[label], group.cells[0]) for group in (rank, select)]
        for pair in PAIRS
        for label in reversed(pair)
    ]
    header = ["Structure", "Bits per symbol", "Without the reserve", "The same, aged"]
    header += ["Nodes per `rank`", "Words per `rank`", "Time of `rank`", "`select`"]
    shares = {
        f"{key} share": span(figure(group[a], each) / figure(group[b], each) for a, b in PAIRS)
        for key, group, each in (
            ("nodes", rank, NODES),
            ("space", rank, SPACE),
            ("fresh", fresh, UNRESERVED),
            ("aged", rank, UNRESERVED),
        )
    }
    queries = [(g[a], g[b]) for g in (rank, select, *on_bits) for a, b in PAIRS]
    return {
        "equal leaves": table(header, rows),
        "query share": ratio_span((g[a], g[b]) for g in (rank, select) for a, b in PAIRS),
        "query share on bits": ratio_span((g[a], g[b]) for g in on_bits for a, b in PAIRS),
        "own query share": ratio_span((g[PAPER_109], g[PAIRS[0][1]]) for g in (rank, select)),
        "faster queries": all(beats(*pair) for pair in queries),
        "paper bits": number(fresh[PAPER_109], UNRESERVED),
        "entropy": digits(fresh[PAPER_109].get("input/h0")),
        **shares,
    }


def table_1(run: KeptRun) -> Findings:
    access, rank, update, doubling = (
        run.group("table1", "general", each) for each in ("access", "rank", "update", "doubling")
    )
    published = ["binary-wavelet", *WIDE, "lee-park", PRIOR, "gupta", PAPER]
    grown = {cell.structure: cell for cell in doubling.cells}
    slowest = {
        cell.structure: max(figure(each, LATENCY) for each in (cell, grown[cell.structure]))
        for cell in update.cells
        if cell.structure in grown
    }

    def growing(label: str) -> list[str]:
        return [number(grown[label], unit=1e3), rough(slowest[label] / 1e3)]

    rows = [
        [short_name(rank[label]), *(number(access[label], each) for each in (SPACE, UNRESERVED))]
        + [number(group[label], unit=1e3) for group in (rank, update)]
        + (growing(label) if label in grown else ["–", "–"])
        for label in (*published, PRIOR + PRACTICAL, PAPER + PRACTICAL, "tuned")
    ]
    header = ["Structure", "Bits per symbol", "Without the reserve", "`rank`", "Update"]
    others = [each for each in published if each != "gupta"]
    return {
        "table 1": table([*header, "Growing `insert`", "Slowest update"], rows),
        "gupta trades": all(
            beats(rank["gupta"], rank[each]) and slowest["gupta"] > slowest[each] for each in others
        ),
        "slowest on a cycle": all(beats(update[each], update[PAPER]) for each in others[:-1]),
        "faster growth": beats(doubling[PAPER], doubling[PRIOR]),
        "wide nodes win": all(
            beats(group[each], group[PAPER]) for group in (rank, update) for each in WIDE
        ),
    }


def best_constants(run: KeptRun) -> Findings:
    structures = (PAPER, PRIOR, "he-munro-plain")
    budgets = (8, 12, 20, 40)
    times: dict[tuple[int, str, str], float] = {}
    signs: dict[str, str] = {}
    for workload in ("rank", "update"):
        cells = run.group("fronts", "english", workload).cells
        signs |= {cell.name: cell.sign for cell in cells}
        for structure in structures:
            for point in fronts.front_of([c for c in cells if c.name == structure], UNRESERVED):
                within = (each for each in budgets if point.space <= each)
                times |= {(each, workload, structure): figure(point.cell) for each in within}
    columns = [(workload, each) for workload in ("rank", "update") for each in structures]
    rows = [
        [str(budget)]
        + [rough(time / 1e3) if (time := times.get((budget, *each))) else "–" for each in columns]
        for budget in budgets
    ]
    header = [f"{workload}: `{each}`{signs[each]}" for workload, each in columns]

    def wins(workload: str, winner: str, loser: str, among: tuple[int, ...]) -> bool:
        return all(
            times.get((budget, workload, winner), math.inf)
            < times.get((budget, workload, loser), math.inf)
            for budget in among
        )

    queried = run.group("fronts", "english", "rank")
    tight = [cell for cell in queried.cells if figure(cell, SPACE) <= budgets[0]]
    paper, prior = (
        min((figure(cell) for cell in tight if cell.name == each), default=math.inf)
        for each in (PAPER, PRIOR)
    )
    coded, plain, long_coded, long_plain = (
        queried[label].get("space/components/payload")
        for label in (PAPER, "he-munro-plain", PAPER + PRACTICAL, LARGE_PLAIN)
    )
    return {
        "long chunks pay": coded > plain and long_coded < long_plain,
        "reserve reverses": prior < paper,
        "fronts": table(["Bits per symbol, at most", *header], rows),
        "queries on the front": wins("rank", PAPER, PRIOR, budgets),
        "plain leaves": wins("rank", "he-munro-plain", PAPER, budgets[1:]),
        "updates on the front": wins("update", PRIOR, PAPER, budgets[1:]),
    }


def successor(run: KeptRun) -> Findings:
    groups = [run.group("update-share", "bits", each) for each in SHARES]
    labels = [f"navarro-adaptive(theta={theta})" for theta in (0.01, 0.1)]
    rows = (
        [name(groups[0][label]), *(ratio(each[label], each["tuned"]) for each in groups)]
        for label in labels
    )
    return {
        "adaptive": table(["Structure", *SHARES], rows),
        "adaptive crosses": all(
            all(beats(group["tuned"], group[each]) for group in groups[:-1])
            and beats(groups[-1][each], groups[-1]["tuned"])
            for each in labels
        ),
    }


SECTIONS = (equal_leaves, table_1, best_constants, successor)
