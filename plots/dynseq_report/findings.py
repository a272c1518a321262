"""Who leads and who loses, in few enough words for one screen."""

import math
from dataclasses import dataclass

from .keys import FIXED, Naming
from .measures import LATENCY, SPACE, TIME, Measure, declared_in, grouped, measures_in
from .results import Cell, Part, Run
from .tables import Entry, Table, digits

MOST_STRUCTURES = 9


@dataclass(frozen=True)
class Standing:
    cell: Cell
    lead: float  # over the best rival; below 1, a loss
    rival: Cell
    is_best: bool


def standings(cells: list[Cell], measure: Measure) -> list[list[Standing]]:
    """For each input and workload where several have the figure, and none of them is in doubt."""
    contests = []
    for group in grouped(cells, lambda cell: cell.setting).values():
        named = {cell.structure: cell for cell in group}
        leads = [(cell, found) for cell in group if (found := cell.get(f"leads/{measure.key}"))]
        contests.append(
            [
                Standing(cell, math.inf if lead is None else lead, named[rival], is_clear)
                for cell, (rival, lead, is_clear) in leads
            ]
        )
    return [each for each in contests if each]


def spread(leads: list[float]) -> str:
    """A lead with a figure of zero has no factor."""
    finite = [each for each in leads if math.isfinite(each)]
    if not finite:
        return ""
    ends = dict.fromkeys(digits(each) for each in (min(finite), max(finite)))
    more = " or more" if len(finite) < len(leads) else ""
    return f", by {' to '.join(ends)} times{more}"


def leads_in(run: Run, part: Part) -> list[str]:
    sentences = []
    for measure in measures_in(part.cells, declared_in(run.record).values()):
        if measure.declared["shown"] == "figure" and (contests := standings(part.cells, measure)):
            winners = [each for contest in contests for each in contest if each.is_best]
            wins = grouped(winners, lambda each: each.cell.structure + each.cell.sign).items()
            counts = [
                f"{name} in {len(own)}{spread([each.lead for each in own])}"
                for name, own in sorted(wins, key=lambda item: -len(item[1]))
            ]
            if undecided := len(contests) - len(winners):
                counts.append(f"no clear lead in {undecided}")
            sentences.append(
                f"Best {measure.title}, of {len(contests)} comparisons: {'; '.join(counts)}."
            )
    return sentences


def overview(run: Run) -> list[Table]:
    """Plugins come first, and then the structures in the suite's order."""
    naming = Naming(run.cells, [], run.record["suite"].get("titles", {}))
    plugins = run.record["context"]["build"].get("plugins", [])
    first = {name for plugin in plugins for name in plugin["structures"]}
    columns = {
        measure: grouped(sum(contests, []), lambda each: each.cell.structure)
        for measure in (TIME, SPACE, LATENCY)
        if (contests := standings(run.cells, measure))
    }

    def verdict(own: list[Standing], measure: Measure) -> Entry:
        if not own:
            return Entry("–")
        text = f"best in {sum(each.is_best for each in own)} of {len(own)}"
        if 0 < (worst := min(own, key=lambda each: each.lead)).lead < 0.95:
            name = worst.cell.get("input/name")
            is_unique = len({c.input for c in run.cells if c.get("input/name") == name}) == 1
            place = f"{name if is_unique else worst.cell.input}, {worst.cell.workload}"
            signs = "".join(found.signs for found in [measure.of(worst.cell)] if found)
            rival = naming.label(FIXED[0], worst.rival)
            text += f"; at worst {digits(1 / worst.lead)}{signs} times {rival}'s ({place})"
        return Entry(text)

    raced = {name for own in columns.values() for name in own}
    cells = {cell.structure: cell for cell in run.cells if cell.structure in raced}
    shown = sorted(cells.values(), key=lambda cell: cell.name not in first)[:MOST_STRUCTURES]
    rows = [
        [Entry(naming.label(FIXED[0], cell))]
        + [verdict(own.get(cell.structure, []), measure) for measure, own in columns.items()]
        for cell in shown
    ]
    caption = "Clear wins, and each structure's greatest loss"
    caption += f", for the first {len(shown)} of {len(cells)}" if len(shown) < len(cells) else ""
    header = ["structure", *(measure.title for measure in columns)]
    return [Table("findings", caption, header, rows, len(header)).with_notes()] if rows else []
