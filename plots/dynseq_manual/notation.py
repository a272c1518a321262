"""How the manual writes figures, ratios and tables."""

import math
from collections.abc import Iterable, Sequence

from dynseq_report.measures import SPACE, TIME, Measure, Reading
from dynseq_report.results import Cell, size_text
from dynseq_report.tables import digits

from .kept_run import Group, figure, reading

# By name: the text of a figure or a table, or whether the run bears out a sentence.
Findings = dict[str, str | bool]


def transient(*readings: Reading) -> str:
    """The marks that say that a figure is not of a steady state."""
    signs = "".join(each.signs for each in readings)
    return "".join(f" {sign}" for sign in ("[d]", "[c]") if sign in signs)


def number(cell: Cell, measure: Measure = TIME, unit: float = 1) -> str:
    return digits(figure(cell, measure) / unit) + transient(reading(cell, measure))


def name(cell: Cell) -> str:
    return f"`{cell.structure}`{cell.sign}"


def names(cells: Iterable[Cell]) -> str:
    return ", ".join(dict.fromkeys(map(name, cells)))


def length_of(group: Group) -> str:
    n = group.cells[0].get("input/n")
    return size_text(n) if n.bit_count() == 1 else f"{n / 1e6:.1f} million"


def rough(value: float) -> str:
    """Two significant digits, or all that stand before the point."""
    return f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys((rough(ordered[0]), rough(ordered[-1]))))


def over(cell: Cell, base: Cell) -> float:
    return reading(cell).over(reading(base))


def beats(cell: Cell, rival: Cell) -> bool:
    """In time, by more than the precision that the suites ask for."""
    return over(cell, rival) < 0.97


def margin(cell: Cell, base: Cell) -> float:
    """The greater half of the interval of one time over another, as a share of that ratio."""
    paired = reading(cell).relative_to(reading(base))
    return paired.margin if paired.is_bounded else math.inf


def percent(share: float) -> str:
    return f"{max(1, round(100 * share))}%"


def ratio(cell: Cell, base: Cell) -> str:
    """One time over another from the same rounds, with its margin."""
    if cell is base:
        return "1"
    value, own = over(cell, base), margin(cell, base)
    text = f"{rough(value)}†" if math.isinf(own) else f"{digits(value)} ±{percent(own)}"
    return text + transient(reading(cell), reading(base))


def ratio_span(cells: Iterable[tuple[Cell, Cell]]) -> str:
    """The least and the greatest of several ratios, and the widest of their margins."""
    each_pair = list(cells)
    widest = max(margin(*pair) for pair in each_pair)
    end = "†" if math.isinf(widest) else f" (±{percent(widest)})"
    return span(over(*pair) for pair in each_pair) + end


def lead(ours: Cell, rival: Cell) -> str:
    """The rival's time over ours, in bold where we lose."""
    return f"**{ratio(rival, ours)}**" if over(rival, ours) < 1 else ratio(rival, ours)


def rival_space(ours: Cell, rival: Cell) -> str:
    """In bold where the rival is smaller."""
    text = number(rival, SPACE)
    return f"**{text}**" if figure(rival, SPACE) < figure(ours, SPACE) else text


def against(ours: Cell, rivals: Iterable[Cell], measure: Measure, unit: float = 1) -> str:
    """Our figure and the least of the rivals', in bold where we lose."""
    best = min(figure(each, measure) for each in rivals)
    text = f"{digits(figure(ours, measure) / unit)} / {digits(best / unit)}"
    return f"**{text}**" if best < figure(ours, measure) else text


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column that holds only figures is set to the right."""
    body = list(rows)
    rule = [
        "--:" if all(row[at].lstrip("*")[:1] in "0123456789–" for row in body) else "---"
        for at in range(len(header))
    ]
    return "\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body)) + "\n"
