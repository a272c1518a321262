"""One figure or table of a layout, with the cells that it asks for."""

import re
import signal
import statistics
import warnings
from collections.abc import Iterable
from dataclasses import replace

from .keys import Key, Naming, find_key, is_number, keys_of, stem, suggestion, without
from .measures import RATIO, TIME, Reading, declared_in, grouped
from .results import BadResults, Cell, Json, Run, as_list
from .titles import as_written

ARRANGING = ("x", "series", "panels", "rows", "columns", "blocks")

# Each set has the units that can stand for one another, with their sizes.
UNITS: list[dict[str, float]] = [
    {"ns": 1, "µs": 1e3, "us": 1e3, "ms": 1e6, "s": 1e9},
    {"bits": 1, "bytes": 8, "kB": 8e3, "MB": 8e6, "KiB": 2**13, "MiB": 2**23, "GiB": 2**33},
    {"ops": 1, "kops": 1e3, "Mops": 1e6},
]

CLASSES = {
    "alnum": "0-9A-Za-z",
    "alpha": "A-Za-z",
    "blank": r" \t",
    "cntrl": r"\0-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r"\s",
    "upper": "A-Z",
    "xdigit": "0-9A-Fa-f",
}


class NoCells(BadResults):
    """An item has no cells to show. In a partial run, that is no fault of the suite's layout."""


def compiled_pattern(text: str) -> re.Pattern[str]:
    """Compiles a pattern with POSIX classes such as [[:digit:]], which the harness accepts too."""
    spelt = re.sub(r"\\.|\[:(\w+):\]", lambda found: CLASSES.get(found[1], found[0]), text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # of what [[ may mean one day
        return re.compile(spelt)


def matching(cells: list[Cell], patterns: list[str]) -> list[Cell]:
    """The cells whose name, with or without that of its part, matches one of the patterns."""

    def give_up(*_: object) -> None:
        raise BadResults("this regular expression takes too long. Avoid repeats such as (.*)*.")

    before = signal.signal(signal.SIGVTALRM, give_up)
    # A pattern may backtrack without end, so allow 2 s, and 10 µs for each search.
    signal.setitimer(signal.ITIMER_VIRTUAL, 2 + len(cells) * len(patterns) / 1e5)
    try:
        compiled = list(map(compiled_pattern, patterns))
        return [
            cell
            for cell in cells
            if any([p.search(cell.id_in_part) or p.search(cell.record["id"]) for p in compiled])
        ]
    except (re.error, RecursionError, OverflowError) as error:
        raise BadResults(f'"cells" is not a regular expression ({error}).')
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def choices_in(cells: list[Cell]) -> str:
    fields = {"structures": "structure", "inputs": "input/name", "workloads": "workload/name"}
    lists = (
        f"the {name} are {', '.join(list(dict.fromkeys(cell.get(path) for cell in cells))[:40])}"
        for name, path in fields.items()
    )
    return f"Names are like {cells[0].record['id']}; {'; '.join(lists)}." if cells else ""


class Request:
    def __init__(self, run: Run, spec: Json) -> None:
        self.run = run
        self.spec = spec
        parts = [part.name for part in run.parts]
        if (part := spec.get("part")) not in (None, *parts):
            raise BadResults(f'there is no part "{part}". {suggestion(str(part), parts)}')
        within = [cell for cell in run.cells if part in (None, cell.record["part"])]
        chosen = matching(within, as_list(spec["cells"])) if "cells" in spec else within
        self.cells = [cell for cell in chosen if cell.status != "unsupported"]
        if not chosen:
            raise NoCells(f'"cells" matches nothing. {choices_in(within)}')
        self._keys = keys_of(within, declared_in(run.record).values())
        shown = [key for field in ARRANGING for key in self.keys(field)]
        self.naming = Naming(self.cells, shown, spec.get("titles", {}))
        self._base_name = spec.get("relative_to")
        self._bases = self._bases_in(within) if self._base_name is not None else {}

    def key(self, name: str) -> Key:
        return find_key(self._keys, name)

    def keys(self, field: str, *usual: str) -> list[Key]:
        names = as_list(self.spec.get(field, list(usual)))
        if usual and not names and field in ("y", "values"):
            raise BadResults(f'"{field}" needs a key, such as "{usual[0]}".')
        return [self.key(name) for name in names]

    def require_figures(self, key: Key, cells: list[Cell]) -> None:
        if all(self.reading(key, [cell]) is None for cell in cells):
            had = {k.name for k in self._keys.values() if any(is_number(k.value(c)) for c in cells)}
            there = f"They have {', '.join(sorted(had))}." if had else "They are all unsupported."
            raise NoCells(f'none of its cells has a number for "{key.name}". {there}')

    def _bases_in(self, cells: list[Cell]) -> dict[tuple[object, ...], Cell]:
        """The cell that "relative_to" names, for each input and workload. A structure's bare name
        or title means its first setting."""
        name = str(self._base_name)
        named = [cell for cell in cells if cell.structure == name] or [
            cell for cell in cells if name in (cell.name, cell.get("title"))
        ]
        if not named:
            labels = list(dict.fromkeys(cell.structure for cell in cells))
            raise BadResults(f'"relative_to" names no structure. {suggestion(name, labels)}')
        return {cell.setting: cell for cell in named if cell.structure == named[0].structure}

    def _cell_reading(self, key: Key, cell: Cell) -> Reading | None:
        if key.measure is None:
            return Reading(value, value, value) if is_number(value := key.value(cell)) else None
        if self._base_name is None:
            return key.measure.of(cell)
        measure = TIME if key.measure == RATIO else key.measure
        absolute, base = measure.of(cell), self._bases.get(cell.setting)
        other = measure.of(base) if base else None
        return absolute.relative_to(other) if absolute and other and other.low > 0 else None

    def reading(self, key: Key, cells: list[Cell], unit: str | None = None) -> Reading | None:
        """Pools cells that differ only in their seed into their median and their whole range."""
        if len({without(cell.record["id"], ["seed"]) for cell in cells}) > 1:
            raise BadResults(
                f"{cells[0].record['id']} and {cells[-1].record['id']} fall in one place. Tell "
                'them apart by a further key, or choose one with "cells".'
            )
        if not (found := [each for cell in cells if (each := self._cell_reading(key, cell))]):
            return None
        pooled = replace(
            found[0],
            value=statistics.median(each.value for each in found),
            low=min(each.low for each in found),
            high=max(each.high for each in found),
            cell=found[0].cell if len(found) == 1 else None,
            marks=tuple(dict.fromkeys(mark for each in found for mark in each.marks)),
        )
        return pooled.times(self._in_unit(key, unit)[1]) if unit else pooled

    def _in_unit(self, key: Key, unit: str | None) -> tuple[str, float]:
        """The unit to print, such as "µs/op" for "µs", and the factor that converts to it."""
        usual = key.measure.unit if key.measure else ""
        if key.measure and (self._base_name is not None or key.measure == RATIO):
            usual = f"ratio to {self._reference()}"
        if unit is None:
            return usual, 1
        first, slash, rest = usual.partition("/")
        sizes: dict[str, float] = next((each for each in UNITS if first in each), {})
        if (wanted := unit.removesuffix(slash + rest).replace("μ", "µ")) not in sizes:
            choices = suggestion(unit, list(sizes)) if sizes else "It has only one."
            raise BadResults(f'"{unit}" is no unit of {key.name}. {choices}')
        return wanted + slash + rest, sizes[first] / sizes[wanted]

    def _reference(self) -> str:
        names = {cell.get("time/reference") for cell in self.cells} - {None}
        bases = list(self._bases.values()) or [c for c in self.run.cells if {c.structure} == names]
        titled = Naming(bases[:1], [], self.spec.get("titles", {}))
        return titled.label(self.key("structure"), bases[0]) if bases else "the reference"

    def title(self, key: Key, unit: str | None = None) -> str:
        whole, _ = self._in_unit(key, unit)
        usual = f"{key.measure.title} ({whole})" if key.measure else key.title
        return self.naming.title(key) or usual

    def arranged(self, cells: list[Cell], keys: list[Key]) -> dict[tuple[str, ...], list[Cell]]:
        """Groups the cells by their labels under `keys`. Labels in "order" come first, then
        numbers in rising order, and then names as they appear."""
        order = as_list(self.spec.get("order", []))
        ranks = []
        for key in keys:
            labelled = grouped(cells, lambda cell: self.naming.label(key, cell))
            places = {}
            for index, (label, (cell, *_)) in enumerate(labelled.items()):
                value = key.value(cell)
                whole = str(cell.get("input/name") if key.name == "input" else value)
                names = (label, as_written(label.removesuffix(cell.sign)), whole, stem(whole))
                asked = next((at for at, name in enumerate(order) if name in names), len(order))
                places[label] = (asked, value if is_number(value) else float("inf"), index)
            ranks.append(places)
        groups = grouped(cells, lambda cell: tuple(self.naming.label(key, cell) for key in keys))
        return dict(sorted(groups.items(), key=lambda g: [r[at] for r, at in zip(ranks, g[0])]))

    def dividers(self, field: str, within: list[Key], free: Iterable[str] = ()) -> list[Key]:
        """The keys under `field`, and whatever else it takes to keep different cells apart.

        `within` arranges the cells of one division. Cells may still differ in those of `free`.
        """
        dividers = self.keys(field)
        for name in ("part", "input", "workload", "structure"):
            key, used = self.key(name), dividers + within
            if name in free or key in used:
                continue
            places = self.arranged(self.cells, used).values()
            collide = any(len(self.arranged(place, [key])) > 1 for place in places)
            varies = len(self.arranged(self.cells, [key])) > 1
            is_told = any(each.owner == name for each in used)
            sources = {cell.get("input/source") for cell in self.cells} if name == "input" else ()
            by_name = any(each.name == f"{name}_name" for each in used)
            is_plain = not by_name and (not is_told or not varies or len(sources) > 1)
            if collide or field not in self.spec and is_plain and (varies or name != "part"):
                dividers.append(key)
        return dividers

    def heading(self, keys: list[Key], cell: Cell, between: str = ": ") -> str:
        return between.join(filter(None, (self.naming.told(key, cell) for key in keys)))
