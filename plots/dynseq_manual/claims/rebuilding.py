"""What the paper's rebuilding costs, and what it buys."""

import math

from dynseq_report.measures import LATENCY, UNRESERVED, UNRESERVED_PEAK
from dynseq_report.model.strings import PAPER, PRIOR
from dynseq_report.results import size_text

from ..kept_run import KeptRun, figure
from ..notation import Findings, beats, name, number, over, ratio, ratio_span, rough, table
from .names import MOST_WORDS, PAPER_109, PEAK, PRACTICAL, PRIOR_109, PRIOR_AS_PAPER

PAPER_AS_PRIOR = "he-munro-doubling(leaf_bits=109)"


def cycles(run: KeptRun) -> Findings:
    first, doubling = (run.group("cycles", "zipf", each) for each in ("first updates", "doubling"))
    whole = [run.group("cycles", "zipf", "update", n=n) for n in (2**16, 2**19)]
    rows = [
        [name(first[label]), when]
        + [ratio(group[label], group[PRIOR_109]) for group in (first, *whole, doubling)]
        + [number(group[label], LATENCY, 1e3) for group in (whole[0], doubling)]
        for label, when in (
            (PRIOR_109, "As n doubles"),
            (PAPER_AS_PRIOR, "As n doubles"),
            (PRIOR_AS_PAPER, "By updates"),
            (PAPER_109, "By updates"),
        )
    ]
    header = ["Structure", "Rebuilds", "First updates", "A cycle", "The same at n = 2¹⁹"]
    header += ["Growing `insert`", "Slowest in a cycle, µs", "Slowest while growing, µs"]
    alike = ((PAPER_109, PRIOR_AS_PAPER), (PAPER_AS_PRIOR, PRIOR_109))
    return {
        "cycles": table(header, rows),
        "own schedules": ratio_span((each[PAPER_109], each[PRIOR_109]) for each in whole),
        "one schedule": ratio_span((each[a], each[b]) for each in whole for a, b in alike),
        "own leaves": ratio(whole[0][PAPER], whole[0][PRIOR]),
        "growing": ratio(doubling[PAPER_109], doubling[PRIOR_109]),
        "short trace reverses": beats(first[PAPER_109], first[PRIOR_109])
        and all(beats(each[PRIOR_109], each[PAPER_109]) for each in whole),
        "schedule decides": all(over(each[a], each[b]) < 1.1 for each in whole for a, b in alike),
    }


def phases(run: KeptRun) -> Findings:
    steps = [f"{what} {when}" for what in ("rank", "update") for when in ("between", "during")]
    groups = [run.group("phases", "zipf", each) for each in steps]
    cycle = run.group("cycles", "zipf", "update", n=2**16)
    rows = [
        [name(cycle[label]), *(ratio(group[label], group[PRIOR_109]) for group in groups)]
        + [number(cycle[label], each) for each in (UNRESERVED, UNRESERVED_PEAK, PEAK)]
        for label in (PRIOR_109, PRIOR_AS_PAPER, PAPER_109)
    ]
    header = ["Structure", "`rank` between", "During", "Update between", "During"]
    header += ["Bits per symbol between", "Their peak", "With the reserve"]
    practical = run.group("table1", "polylogarithmic", "update")[PAPER + PRACTICAL]
    peak, practical_peak = (
        figure(each, UNRESERVED_PEAK) / figure(each, UNRESERVED)
        for each in (cycle[PAPER_109], practical)
    )
    held = cycle[PAPER_109].get("space/components")
    return {
        "phases": table(header, rows),
        "peak factor": rough(peak),
        "practical peak factor": rough(practical_peak),
        "no second copy": peak < 2,
        "nodes outweigh": held["tree"] > held["payload"],
        "practical peak is lower": practical_peak < peak,
    }


def worst_case(run: KeptRun) -> Findings:
    inserts = run.group("amortization", "zipf", "insert(positions=uniform)")
    amortized, plain = inserts["he-munro-amortized"], inserts["he-munro-plain"]
    rows = (
        [name(c), number(c, unit=1e3), number(c, LATENCY, 1e3), number(c, MOST_WORDS)]
        for c in (amortized, plain, inserts[PAPER], inserts["tuned"])
    )
    pause = figure(amortized, LATENCY) / figure(plain, LATENCY)
    return {
        "worst case": table(["Structure", "Mean, µs", "Slowest, µs", "Most words in one"], rows),
        "pause factor": rough(figure(amortized, MOST_WORDS) / figure(plain, MOST_WORDS)),
        "mean for pause": pause > 10 and beats(amortized, plain),
    }


def most_work(run: KeptRun) -> Findings:
    counted = run.cells("most-work")
    lengths = sorted({cell.get("input/n") for cell in counted})
    rows, growth = [], {}
    for structure in (PAPER, "he-munro-amortized", PRIOR):
        own = [cell for cell in counted if cell.name == structure]
        most = [cell.get("work/nodes/max") for cell in own]
        rows.append([name(own[0]), *map(str, most)])
        growth[structure] = most[-1] / most[0]
    least, greatest = (math.log2(n) / math.log2(math.log2(n)) for n in (lengths[0], lengths[-1]))
    return {
        "most work": table(["Structure", *map(size_text, lengths)], rows),
        "work growth": rough(growth[PAPER]),
        "bound growth": rough(greatest / least),
        "grows least": greatest / least < growth[PAPER] == min(growth.values()),
    }


SECTIONS = (cycles, phases, worst_case, most_work)
