"""How the manual writes figures, ratios and tables."""

from collections.abc import Iterable, Sequence

from dynseq_report.measures import TIME, Measure
from dynseq_report.results import Cell
from dynseq_report.tables import digits

from .kept_run import figure, reading

# By name: the text of a figure or a table, or whether the run bears out a sentence.
Findings = dict[str, str | bool]


def number(cell: Cell, measure: Measure = TIME, unit: float = 1) -> str:
    """With the mark of a figure that covers only part of a cycle of rebuilds."""
    found = reading(cell, measure)
    return digits(found.value / unit) + " [c]" * ("[c]" in found.signs)


def with_best(cells: list[Cell | None], measure: Measure, unit: float = 1) -> list[str]:
    """A column of figures, in which the least of the dynamic structures' is bold."""
    dynamic = [cell for cell in cells if cell and not cell.get("static")]
    best = min(dynamic, key=lambda cell: figure(cell, measure), default=None)
    texts = (number(cell, measure, unit) if cell else "–" for cell in cells)
    least = number(best, measure, unit) if best else ""
    return [
        f"**{text}**" if text == least and cell in dynamic else text
        for cell, text in zip(cells, texts)
    ]


def name(cell: Cell) -> str:
    params = cell.record["params"].replace("constants=literal", "literal constants")
    return cell.title + f" ({params.replace('=', ' ')})" * bool(params) + cell.sign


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
    if not paired.is_bounded:
        raise LookupError(f"{cell.record['id']} has too few rounds for an interval")
    return paired.margin


def percent(share: float) -> str:
    return f"{max(1, round(100 * share))}%"


def ratio(cell: Cell, base: Cell) -> str:
    """One time over another from the same rounds, with its margin."""
    if cell is base:
        return "1"
    return f"{digits(over(cell, base))} ±{percent(margin(cell, base))}"


def ratio_span(cells: Iterable[tuple[Cell, Cell]]) -> str:
    """The least and the greatest of several ratios, and the widest of their margins."""
    each_pair = list(cells)
    widest = max(margin(*pair) for pair in each_pair)
    return f"{span(over(*pair) for pair in each_pair)} (±{percent(widest)})"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column that holds only figures is set to the right."""
    body = list(rows)
    rule = [
        "--:" if all(row[at].lstrip("*")[:1] in "0123456789–" for row in body) else "---"
        for at in range(len(header))
    ]
    return "\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body)) + "\n"
