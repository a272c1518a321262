"""The paper's building blocks on their own."""

from dynseq_report.measures import SPACE, UNRESERVED
from dynseq_report.model.strings import PAPER, PRIOR

from ..kept_run import KeptRun
from ..notation import Findings, beats, name, number, ratio, ratio_span, table
from .names import PRACTICAL, short_name

TREES = ("red-black", "btree", "btree-amortized")
LEAF_BITS = (484, 1936)


def lemma_1(run: KeptRun) -> Findings:
    operations = ("sum", "search", "update")
    rows, plain_wins, packed_wins = [], [], []
    for bits in (8, 24):
        for n in (8, 64):
            text = f"uniform(d=1,k={bits})"
            groups = [run.group("lemma-1", text, f"{w}(operations=20000)", n=n) for w in operations]
            pairs = [(group["lemma-1"], group["plain-sums"]) for group in groups]
            rows.append([str(bits), str(n), *(ratio(*pair) for pair in pairs)])
            plain_wins += [beats(plain, packed) for packed, plain in pairs if bits == 24]
            packed_wins += [beats(*pairs[1])] if bits == 8 else []
    header = ["Bits per integer", "Integers", *(f"`{each}`" for each in operations)]
    return {
        "lemma 1": table(header, rows),
        "array is faster": all(plain_wins),
        "packed search wins": all(packed_wins),
    }


def partial_sums(run: KeptRun) -> Findings:
    workloads = ("sum", "update", "resize", "doubling")
    groups = [run.group("equal-leaves-sums", "uniform(d=4,k=8)", each) for each in workloads]
    sums, update, resize, _ = groups
    labels = [[f"cspsi-{tree}(leaf_bits={bits})" for tree in TREES] for bits in LEAF_BITS]
    shown = [*labels[0], "cspsi-red-black(leaf_bits=484,schedule=updates)", "dyn-spsi"]
    rows = [
        [name(sums[label]), number(sums[label], SPACE), number(sums[label], UNRESERVED)]
        + [ratio(group[label], group.cells[0]) for group in groups]
        for label in shown
    ]
    header = ["Structure", "Bits per integer", "Without the reserve", "Time of `sum`", "`update`"]
    return {
        "partial sums": table([*header, "Resize", "Growing"], rows),
        "sum share": ratio_span((sums[own], sums[base]) for base, *both in labels for own in both),
        "resize share": ratio_span((resize[own], resize[base]) for base, own, _ in labels),
        "one tree pays": all(
            beats(resize[each], resize["dyn-spsi"]) and beats(update["dyn-spsi"], update[each])
            for each in shown[:-1]
        ),
    }


def short_strings(run: KeptRun) -> Findings:
    shapes = [(sigma, n) for sigma in (2, 256) for n in (1, 256)]
    groups = [run.group("short-strings", "uniform", "build", n=n, sigma=s) for s, n in shapes]
    rows = (
        [short_name(groups[0][label]), *(str(each[label].get("space/bytes")) for each in groups)]
        for label in (PAPER, PAPER + PRACTICAL, PRIOR, "tuned")
    )
    header = [f"σ = {sigma}, n = {n}" for sigma, n in shapes]
    return {"short strings": table(["Structure", *header], rows)}


SECTIONS = (lemma_1, partial_sums, short_strings)
