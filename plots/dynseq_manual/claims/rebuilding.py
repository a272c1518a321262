"""What the paper's rebuilding costs, and what it buys."""

from dynseq_report.measures import LATENCY
from dynseq_report.model.strings import PAPER, PRIOR

from ..kept_run import KeptRun, figure
from ..notation import Findings, beats, name, number, over, ratio, ratio_span, rough, table
from .names import LITERAL, MOST_WORDS

WORKLOADS = ("rank", "rank amid updates", "update", "insert")
EQUAL = "constants=literal,leaf_bits=109"


def choices(run: KeptRun) -> Findings:
    # Each structure as it rebuilds least, and then as the paper describes it.
    practical = [PRIOR, PAPER, f"{PRIOR}(schedule=always)", f"{PAPER}(schedule=updates)"]
    literal = [f"{PRIOR}({EQUAL})", f"{PAPER}({EQUAL},schedule=length)"]
    literal += [f"{PRIOR}({EQUAL},schedule=always)", f"{PAPER}({EQUAL})"]
    labels = [
        ([run.group("choices", text, each) for each in WORKLOADS], constants, forms)
        for text, constants, forms in (
            ("english", "Practical", practical),
            ("zipf", "Literal", literal),
        )
    ]
    rows = [
        [constants, groups[0][label].title + groups[0][label].sign, f"`{schedule}`"]
        + [ratio(group[label], group[forms[0]]) for group in groups]
        for groups, constants, forms in labels
        for label, schedule in zip(forms, ("length", "length", "always", "updates"))
    ]
    header = ["Constants", "Structure", "Schedule", "`rank`", "`rank` after 1.45n updates"]
    updates = [(groups[2], forms) for groups, _, forms in labels]

    def update_ratios(row: int, base: int) -> str:
        return ratio_span((group[forms[row]], group[forms[base]]) for group, forms in updates)

    return {
        "choices": table([*header, "Update", "Growing `insert`"], rows),
        "least rebuilding": update_ratios(1, 0),
        "as described": update_ratios(3, 2),
        "unlike schedules": update_ratios(3, 0),
        "faster queries": all(
            beats(group[forms[at + 1]], group[forms[at]])
            for groups, _, forms in labels
            for group, at in ((groups[0], 0), (groups[1], 0), (groups[0], 2))
        ),
        "schedule decides": all(
            beats(group[forms[0]], group[forms[3]]) and beats(group[forms[1]], group[forms[2]])
            for group, forms in updates
        ),
    }


def worst_case(run: KeptRun) -> Findings:
    places = ("uniform", "same-spot")
    inserts = [run.group("amortization", "zipf", f"insert(positions={each})") for each in places]
    forms = ("he-munro-amortized", "he-munro-plain")
    labels = [form + constants for constants in ("", LITERAL) for form in forms]
    slowest = {each: max(figure(group[each], LATENCY) for group in inserts) for each in labels}
    rows = (
        [name(inserts[0][each]), number(inserts[0][each]), rough(slowest[each] / 1e3)]
        + [f"{max(figure(group[each], MOST_WORDS) for group in inserts):.0f}"]
        for each in labels
    )
    header = ["Structure", "Mean, ns", "Slowest, µs", "Most words that one insert touches"]
    pairs = list(zip(labels[::2], labels[1::2]))
    return {
        "worst case": table(header, rows),
        "literal pays": all(beats(*(each[label] for label in pairs[1])) for each in inserts),
        "practice is level": all(over(each[labels[1]], each[labels[0]]) < 1.2 for each in inserts),
        "no long pause": all(slowest[a] < 2 * slowest[b] for a, b in pairs),
    }


SECTIONS = (choices, worst_case)
