"""The bounds that papers state, beside what their structures measure as."""

from .measures import LATENCY, SPACE, TIME, UNRESERVED, Measure, grouped, untouched_bytes
from .results import Cell, Json, Part, as_list, size_text
from .tables import Entry, Table, column_of

STATED = ("work", "space", "queries", "updates", "caveat")


def worst(cells: list[Cell], measure: Measure) -> Cell | None:
    readings = [(found.value, index) for index, c in enumerate(cells) if (found := measure.of(c))]
    return cells[max(readings)[1]] if readings else None


def titled(cell: Cell) -> str:
    params = cell.record["params"]
    return cell.title + f" ({params})" * bool(params) + cell.sign


def lines_of(rows: list[Json], cells: list[Cell]) -> list[tuple[Json, str, list[Cell]]]:
    """A line for each structure, and one for each cited work that has no structure.

    A structure goes to the row that names it with its parameters, or else to that with its name.
    """
    named = [as_list(row.get("structures", [])) for row in rows]
    lines = []
    for row, names in zip(rows, named):
        measured = [
            (row, titled(found[0]), found)
            for label, found in grouped(cells, lambda cell: cell.structure).items()
            if (label if any(label in each for each in named) else found[0].name) in names
        ]
        lines += measured or [(row, "not run" if names else "not implemented", [])]
    return lines


def group_rows(
    rows: list[Json],
    cells: list[Cell],
    workloads: list[str],
    keys: list[str],
    spaces: list[Measure],
) -> list[list[Entry]]:
    lines = lines_of(rows, cells)
    longest = [sorted(found, key=lambda cell: -int(cell.get("input/n"))) for *_, found in lines]
    sized = [next((c for c in found if SPACE.of(c)), None) for found in longest]
    columns = [column_of(sized, each) for each in spaces]
    for workload in workloads:
        chosen = [next((c for c in found if c.workload == workload), None) for *_, found in lines]
        columns.append(column_of(chosen, TIME))
    columns.append(column_of([worst(found, LATENCY) for *_, found in lines], LATENCY))
    table = []
    for index, (row, label, _) in enumerate(lines):
        is_repeat = index > 0 and lines[index - 1][0] is row
        stated = ["" if is_repeat else row.get(key, "") for key in keys]
        table.append([*map(Entry, stated), Entry(label), *(column[index] for column in columns)])
    return table


def blocks_of(cells: list[Cell]) -> dict[str, list[Cell]]:
    """The cells by input, under a title. Inputs that share no workload form one block."""
    inputs = grouped(cells, lambda cell: cell.input)
    titles = {
        name: f"{name}, H₀ = {group[0].get('input/h0'):.2f}" for name, group in inputs.items()
    }
    workloads = grouped(cells, lambda cell: cell.workload)
    if not cells or any(len({cell.input for cell in group}) > 1 for group in workloads.values()):
        return {titles[name]: group for name, group in inputs.items()}
    longest = max(cells, key=lambda cell: int(cell.get("input/n"))).input
    others = [
        f"{name} from n = {size_text(group[0].get('input/n'))}"
        for name, group in workloads.items()
        if group[0].input != longest
    ]
    return {"; ".join([titles[longest], *others]): cells}


def bounds_table(part: Part) -> list[Table]:
    """A row's group is the name of the input that it is measured on."""
    by_length = sorted(part.cells, key=lambda cell: -int(cell.get("input/n")))
    workloads = list(dict.fromkeys(cell.workload for cell in by_length))
    bounds = as_list(part.suite.get("bounds", []))
    keys = [key for key in STATED if any(key in row for row in bounds)]
    spaces = [SPACE, *[UNRESERVED] * any(map(untouched_bytes, part.cells))]
    rows: list[list[Entry]] = []
    for group, group_bounds in grouped(bounds, lambda row: str(row["group"])).items():
        cells = [cell for cell in part.cells if cell.get("input/name") == group]
        for title, block in (blocks_of(cells) or {group: []}).items():
            rows += [[Entry(title)], *group_rows(group_bounds, block, workloads, keys, spaces)]
    header = [{"space": "space (bits)", "caveat": "but in this code"}.get(key, key) for key in keys]
    header += ["structure", "bits/symbol", "less reserves"][: 1 + len(spaces)]
    header += [*(f"{workload} (ns)" for workload in workloads), "worst (ns)"]
    caption = "Stated bounds, and measured space, times and worst-case latency"
    return [Table("bounds", caption, header, rows, len(keys) + 1)] if rows else []
