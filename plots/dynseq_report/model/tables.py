"""The model beside the counters where a run has them, and beyond them up to n = 2^64."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from .. import fits
from ..measures import SPACE, UNRESERVED, grouped
from ..results import RECONSTRUCTION, Cell, size_text
from ..tables import Entry, Table, digits
from .strings import OPERATIONS, PAPER, PRIOR, String, Text, paper_leaf_bits

FIRST, LAST = 12, 64  # lg n
FIRST_FOR_SPACE, LAST_FOR_SPACE = 22, 1024  # lg n; below, the last chunk of memory matters too
SHOWN = (16, 24, 32, 48, 64)
COUNTERS = ("nodes", "words")
LITERAL_SETTINGS = ({"constants": "literal"}, {"leaf_scale": 1})  # now, and in old results
TEXTS = {"random bits": Text(), "random bytes": Text(8)}

RIVAL = f"{PRIOR} {RECONSTRUCTION}"
EQUAL = f"{RIVAL} at equal leaves"


def at_leaves(name: str, times: int) -> Callable[[int, Text], String]:
    """Makes strings whose L is `times` the paper's, which keeps its bounds. 0 means their own L."""
    return lambda lg_n, text: String(name, 2**lg_n, text, lg_n, times * paper_leaf_bits(lg_n))


STRUCTURES = {
    PAPER: at_leaves(PAPER, 1),
    EQUAL: at_leaves(PRIOR, 1),
    RIVAL: at_leaves(PRIOR, 0),
}
LARGER = {f"{PAPER} with {times}L": at_leaves(PAPER, times) for times in (4, 8)}


@dataclass(frozen=True)
class Counted:
    """A cell that the model covers."""

    cell: Cell
    string: String
    operation: str

    def ratios(self) -> dict[str, float]:
        """The model's figures over the measured ones. The model's space is that of a bulk build."""
        work = self.string.work(self.operation)
        found = {c: getattr(work, c) / self.cell.get(f"work/{c}/mean") for c in COUNTERS}
        is_large = self.string.n >= 2**FIRST_FOR_SPACE
        for measure, bits in zip((UNRESERVED, SPACE), self.string.bits_per_symbol()):
            if self.operation != "insert" and is_large and (reading := measure.of(self.cell)):
                reserved = self.cell.get("space/reserved_bits_per_symbol") or 0
                found[measure.title] = bits / (reading.value + reserved * (measure == SPACE))
        return found


def text_of(cell: Cell) -> Text | None:
    source, sigma = cell.get("input/source"), cell.get("input/sigma")
    if source == "bits" and 0 < (density := cell.get("input/settings/density")) < 1:
        return Text(1, density)
    return (
        Text(sigma.bit_length() - 1)
        if source == "uniform" and sigma.bit_count() == 1 and sigma > 1
        else None
    )


def covered(cell: Cell) -> Counted | None:
    settings, n = dict(cell.get("settings")), cell.get("input/n")
    lg_n, leaf_bits = settings.pop("lg_n", (n - 1).bit_length()), settings.pop("leaf_bits", 0)
    used = [name for name, weight in (cell.get("workload/mix") or {}).items() if weight]
    if (
        cell.name not in (PAPER, PRIOR)
        or settings not in LITERAL_SETTINGS
        or min(n, 2**lg_n) < 2**FIRST
    ):
        return None
    if len(used) != 1 or used[0] not in OPERATIONS or not cell.get("work/nodes/mean"):
        return None
    text = text_of(cell)
    return Counted(cell, String(cell.name, n, text, lg_n, leaf_bits, 20), used[0]) if text else None


def counted_cells(cells: list[Cell]) -> list[Counted]:
    return [each for cell in cells if (each := covered(cell))]


def check_table(counted: list[Counted]) -> Table:
    rows = []
    alike = grouped(counted, lambda each: (each.cell.name + each.cell.sign, each.operation))
    for (name, operation), group in alike.items():
        ratios = [each.ratios() for each in group]
        spans = [
            f"{min(found):.2f} to {max(found):.2f}"
            if (found := [r[key] for r in ratios if key in r])
            else "–"
            for key in (*COUNTERS, UNRESERVED.title, SPACE.title)
        ]
        rows.append(list(map(Entry, [name, operation, str(len(group)), *spans])))
    header = ["structure", "operation", "cells", *COUNTERS, UNRESERVED.title, SPACE.title]
    return Table("model-check", "The model's figures over the measured ones", header, rows, 2)


@cache
def curve(name: str, text: Text, operation: str, counter: str) -> dict[int, float]:
    strings = ((STRUCTURES | LARGER)[name](lg_n, text) for lg_n in range(FIRST, LAST + 1))
    return {each.lg_n: getattr(each.work(operation), counter) for each in strings}


def where_it_holds(holds: dict[int, bool]) -> str:
    """Says from which n a claim holds for good, or else the last n at which it does. The keys
    of `holds` are lg n."""
    failures = [lg_n for lg_n, is_true in holds.items() if not is_true]
    if len(failures) == len(holds):
        return "never"
    if failures and failures[-1] == max(holds):
        return f"not beyond {size_text(2 ** max(set(holds) - set(failures)))}"
    return (
        f"from {size_text(2 ** (failures[-1] + 1))}"
        if failures
        else f"from {size_text(2 ** min(holds))} or less"
    )


def work_table(counter: str) -> Table:
    rows = []
    for title, text in TEXTS.items():
        for operation in OPERATIONS:
            when = " between rebuilds" if operation == "insert" else ""
            rows.append([Entry(f"{title}: {operation}{when}")])
            paper = curve(PAPER, text, operation, counter)
            for name in STRUCTURES | LARGER:
                work = curve(name, text, operation, counter)
                fewer = where_it_holds({at: paper[at] < work[at] for at in work})
                verdict = "" if name.startswith(PAPER) else fewer
                rows.append(list(map(Entry, [name, *(digits(work[at]) for at in SHOWN), verdict])))
    header = ["structure", *(size_text(2**at) for at in SHOWN), f"{PAPER} takes fewer"]
    what = counter.replace("steps", "words, with Lemma 1 at unit cost,")
    return Table(f"model-{counter}", f"The {what} per operation, by the model", header, rows)


def growth_table() -> Table:
    rows = []
    for name in STRUCTURES:
        for counter in COUNTERS:
            points = curve(name, Text(), "rank", counter)
            per_unit = [
                " to ".join(digits(points[at] / bound(2**at)) for at in (32, LAST))
                for bound in fits.MODELS.values()
            ]
            rows.append(list(map(Entry, [name, counter, *per_unit])))
    caption = "The work of rank on random bits over each bound, from n = 2³² to 2⁶⁴, by the model"
    return Table("model-growth", caption, ["structure", "counter", *fits.MODELS], rows, 2)


@cache
def space_curve(name: str, text: Text) -> dict[int, tuple[float, float]]:
    """By lg n, the space over nH0: that in use, and that with the reserved memory."""
    string_at = (STRUCTURES | LARGER)[name]
    lengths = range(FIRST_FOR_SPACE, LAST_FOR_SPACE + 1)
    bits = {at: string_at(at, text).bits_per_symbol() for at in lengths}
    return {at: (used / text.entropy, held / text.entropy) for at, (used, held) in bits.items()}


def space_row(name: str, text: Text, has_reserve: bool) -> list[str]:
    space = {at: both[has_reserve] for at, both in space_curve(name, text).items()}
    start = where_it_holds({at: each <= 2 for at, each in space.items()})
    return [*(digits(space[at]) for at in SHOWN[1:]), start]


def space_table() -> Table:
    rows = []
    for title, text in (TEXTS | {"bits with 10% ones": Text(1, 0.1)}).items():
        rows.append([Entry(f"{title}, H₀ = {text.entropy:.2f}")])
        for name in (PAPER, *LARGER, EQUAL, RIVAL):
            kinds = (" without its reserve", " with it") if name.startswith(PAPER) else ("",)
            for kind in kinds:
                row = [name + kind, *space_row(name, text, kind == " with it")]
                rows.append(list(map(Entry, row)))
    header = ["structure", *(size_text(2**at) for at in SHOWN[1:]), "at most 2"]
    return Table("model-space", "Space over nH₀, by the model", header, rows)
