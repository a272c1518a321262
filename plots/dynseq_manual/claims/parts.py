"""The paper's building blocks on their own."""

from dynseq_report.measures import SPACE
from dynseq_report.model.strings import PAPER, PRIOR

from ..kept_run import KeptRun
from ..notation import Findings, beats, name, number, ratio, table
from .names import LITERAL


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
    workloads = ("sum", "search", "update", "resize")
    groups = [run.group("sums", "uniform(d=4,k=8)", each) for each in workloads]
    rows = [
        [name(cell), number(cell, SPACE), *(number(group[cell.structure]) for group in groups)]
        for cell in groups[0].cells
    ]
    header = ["Structure", "Bits per integer", "`sum`, ns", "`search`, ns", "`update`, ns"]
    return {"partial sums": table([*header, "Insert or erase, ns"], rows)}


def short_strings(run: KeptRun) -> Findings:
    shapes = [(sigma, n) for sigma in (2, 256) for n in (1, 256)]
    groups = [run.group("short-strings", "uniform", "build", n=n, sigma=s) for s, n in shapes]
    rows = (
        [name(groups[0][label]), *(str(each[label].get("space/bytes")) for each in groups)]
        for label in (PAPER, PAPER + LITERAL, PRIOR, "tuned")
    )
    header = [f"σ = {sigma}, n = {n}" for sigma, n in shapes]
    return {"short strings": table(["Structure", *header], rows)}


SECTIONS = (lemma_1, partial_sums, short_strings)
