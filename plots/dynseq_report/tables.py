"""A table as plain data, and those that every report has."""

import math
from dataclasses import dataclass
from itertools import groupby

from .measures import Measure, Reading, clear_best, notes_on
from .results import Cell, Json


@dataclass(frozen=True)
class Entry:
    text: str
    reading: Reading | None = None
    is_best: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: list[str]
    rows: list[list[Entry]]  # a row of one entry heads those below it
    text_columns: int = 1
    above: tuple[tuple[str, ...], ...] = ()  # for nested columns: the headings over each one
    quantity: str = ""  # what all its figures are, with the unit, where the header does not say
    has_intervals: bool = True
    unprinted: int | None = None  # a column that a paper has no use for

    def margin(self, entry: Entry) -> str:
        """What follows a figure: the greater half of its interval, and any marks."""
        if not (found := entry.reading):
            return ""
        if not self.has_intervals or found.low == found.high or found.value == 0:
            return found.signs
        if found.is_vague:
            return f"({digits(found.low)} to {digits(found.high)}){found.signs}"
        return f"±{max(1, round(100 * found.margin))}%{found.signs}"

    @property
    def legend(self) -> str:
        """Explains just the signs that it has."""
        entries = [entry for row in self.rows for entry in row]
        starts = {self.margin(entry)[:1] for entry in entries}
        notes = ["Bold is clearly the best"] * any(entry.is_best for entry in entries)
        notes += ["± gives the wider half of a value's interval"] * ("±" in starts)
        notes += ["Brackets hold the ends of a wide interval"] * ("(" in starts)
        notes += ["A dash stands where there is no figure"] * any(e.text == "–" for e in entries)
        readings = (entry.reading for entry in entries if entry.reading)
        notes += notes_on(readings, [*self.names, *(entry.text for entry in entries)])
        return " ".join(f"{each}." for each in notes)

    @property
    def title(self) -> str:
        """The caption, with the quantity and its unit added if a user's caption lacks them."""
        is_told = self.quantity.lower() in self.caption.lower()
        return self.caption if is_told else f"{self.caption.rstrip('.')}: {self.quantity}"

    @property
    def names(self) -> list[str]:
        """The name of each column, joined to the headings above it."""
        above = self.above or [()] * len(self.header)
        return [", ".join(filter(None, (*path, name))) for path, name in zip(above, self.header)]

    @property
    def spans(self) -> list[list[tuple[str, int]]]:
        """The rows of headings, each with the number of columns under it."""
        depths = range(1, len(self.above[0]) + 1 if self.above else 0)
        return [
            [(path[-1], len(list(run))) for path, run in groupby(each[:at] for each in self.above)]
            for at in depths
        ]


def digits(value: float) -> str:
    """Three significant digits, or all that stand before the point."""
    if math.isinf(value):
        return "∞"
    if value == 0 or isinstance(value, int):
        return str(round(value))
    # The factor makes a value that rounds up, such as 99.96, print as 100 and not as 100.0.
    return f"{value:.{max(0, 2 - math.floor(math.log10(abs(value) * 1.0005)))}f}"


def entry_of(cell: Cell | None, reading: Reading | None, is_best: bool = False) -> Entry:
    if reading:
        return Entry(digits(reading.value), reading, is_best)
    return Entry(cell.status if cell and cell.status not in ("ok", "unsupported") else "–")


def column_of(cells: list[Cell | None], measure: Measure, factor: float = 1) -> list[Entry]:
    """One entry per cell, with the best marked only if its interval is clear of all others."""
    readings = [measure.of(cell) if cell else None for cell in cells]
    best = clear_best(readings)
    readings = [each.times(factor) if each and factor != 1 else each for each in readings]
    return [entry_of(*each, index == best) for index, each in enumerate(zip(cells, readings))]


def target_table(verdicts: list[Json]) -> list[Table]:
    rows = []
    for each in verdicts:
        is_ratio = "times_better" in each
        unit = "×" if is_ratio else ""
        target = f"≥ {each['times_better']:g}×" if is_ratio else f"≤ {each['at_most']:g}"
        measured = f"{each['measured']:.4g}{unit}" if "measured" in each else "–"
        shortfall = "MISSED" if "measured" in each else "not measured"
        rows.append(
            [
                Entry(each["cell"]),
                Entry(each["figure"]),
                Entry(each.get("than", "")),
                Entry(measured),
                Entry(target),
                Entry("met" if each["met"] else "unclear" if each.get("is_unclear") else shortfall),
            ]
        )
    header = ["cell", "figure", "against", "measured", "target", ""]
    return [Table("targets", "The suite's targets", header, rows, 3)] if rows else []


def seed_table(spreads: list[Json]) -> list[Table]:
    ends = ["least", "median", "most"]
    rows = [
        [Entry(each["cell"]), Entry(each["figure"]), Entry(str(each["seeds"]))]
        + [Entry(digits(each[end])) for end in ends]
        for each in spreads
    ]
    header = ["cell", "figure", "seeds", *ends]
    return [Table("seeds", "The spread over the seeds", header, rows, 2)] if rows else []
