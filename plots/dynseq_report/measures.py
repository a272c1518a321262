"""The figures of a cell, as a run declares them, and which cell is the best in each."""

import json
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from .results import RECONSTRUCTION, BadResults, Cell, Json

Item = TypeVar("Item")
Key = TypeVar("Key")


@dataclass(frozen=True)
class Reading:
    value: float
    low: float
    high: float
    is_bounded: bool = True  # one timed run has no interval
    is_lower_better: bool = True

    # Of a time: its cell, which holds the harness's ratios to the others of its group.
    cell: Cell | None = field(default=None, compare=False)

    marks: tuple[tuple[str, str], ...] = ()  # the sign and the name of each

    @property
    def signs(self) -> str:
        return "".join(sign for sign, _ in self.marks)

    @property
    def is_doubted(self) -> bool:
        return "?" in self.signs

    @property
    def is_transient(self) -> bool:
        return "[d]" in self.signs or "[c]" in self.signs

    @property
    def margin(self) -> float:
        """The interval's greater half, as a share of the value."""
        return max(self.high - self.value, self.value - self.low) / self.value

    @property
    def is_vague(self) -> bool:
        """Its interval is so wide that a share of the value would not describe it."""
        return self.high > 3 * self.low > 0

    def times(self, factor: float) -> "Reading":
        value, low, high = (each * factor for each in (self.value, self.low, self.high))
        return replace(self, value=value, low=low, high=high)

    def relative_to(self, other: "Reading") -> "Reading":
        is_bounded = self.is_bounded and other.is_bounded
        if paired := self._paired_with(other):
            is_bounded = len(paired) == 3
            low, high = paired[1:] if is_bounded else (paired[0], paired[0])
        elif self is other or self.cell is not None and self.cell is other.cell:
            low, high = 1.0, 1.0
        else:
            low, high = ratio_of(self.low, other.high), ratio_of(self.high, other.low)
        marks = tuple(dict.fromkeys(self.marks + other.marks))
        return Reading(self.over(other), low, high, is_bounded, self.is_lower_better, marks=marks)

    def over(self, other: "Reading") -> float:
        return (self._paired_with(other) or [ratio_of(self.value, other.value)])[0]

    def clearly_beats(self, rival: "Reading") -> bool:
        advantage = rival.relative_to(self) if self.is_lower_better else self.relative_to(rival)
        return not self.is_transient and advantage.is_bounded and advantage.low > 1

    def _paired_with(self, other: "Reading") -> list[float]:
        above, below = (self.cell, other.cell) if self.is_lower_better else (other.cell, self.cell)
        if not above or not below or above.setting != below.setting:
            return []
        return list(map(float, (above.get("time/over") or {}).get(below.structure, [])))


def ratio_of(above: float, below: float) -> float:
    return above / below if below else math.inf if above else 1


def notes_on(readings: Iterable[Reading], names: Iterable[str]) -> list[str]:
    """What the signs mean that follow these figures and names."""
    marks = sorted({mark for each in readings for mark in each.marks})
    marks += [(RECONSTRUCTION, "reconstruction")] * any(RECONSTRUCTION in name for name in names)
    return [f"{sign} {BUNDLED['marks'].get(name, name.replace('-', ' '))}" for sign, name in marks]


@dataclass(frozen=True)
class Measure:
    """Two with one name are the same, whichever run declared them."""

    name: str
    declared: Json = field(compare=False)

    @property
    def key(self) -> str:
        return str(self.declared.get("key", self.name))

    @property
    def title(self) -> str:
        return str(self.declared["title"])

    @property
    def unit(self) -> str:
        return str(self.declared["unit"])

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})"

    def of(self, cell: Cell) -> Reading | None:
        found = self._unmarked(cell)
        key = self.declared.get("marked_as", self.key)
        marks = [each for each in cell.get("marks") or () if key in each["on"]]
        return found and replace(found, marks=tuple((each["sign"], each["name"]) for each in marks))

    def value(self, cell: Cell) -> float | None:
        return found.value if (found := self.of(cell)) else None

    def _unmarked(self, cell: Cell) -> Reading | None:
        path = self.declared["field"].removeprefix("/")
        if (value := cell.get(path)) is None:
            return None
        is_lower_better = self.declared["better"] == "lower"
        high = cell.get(f"{path}_high") if self.declared.get("timed") else value
        timed = cell if path.startswith("time/") else None
        if high is None:
            return Reading(value, value, value, False, is_lower_better, timed)
        return Reading(value, cell.get(f"{path}_low") or value, high, True, is_lower_better, timed)

    def is_shown_for(self, cells: list[Cell]) -> bool:
        kind = self.declared.get("shown_with")
        return "shown" in self.declared and any(
            self.of(cell) and kind in (None, cell.get("workload/kind")) for cell in cells
        )


def untouched_bytes(cell: Cell) -> int:
    """The bytes of the cell's space that its structure says it has never touched."""
    is_left_out = cell.get("space/reserved_bytes") is not None
    return 0 if is_left_out else cell.get("space/components/reserve") or 0


class Unreserved(Measure):
    """The space in use. Before method 3, a record's space included pages never touched."""

    def of(self, cell: Cell) -> Reading | None:
        if (held := super().of(cell)) is None:
            return None
        untouched = untouched_bytes(cell)
        value = held.value * (1 - untouched / cell.get("space/bytes")) if untouched else held.value
        return Reading(value, value, value, marks=held.marks)


class UnreservedPeak(Measure):
    """The greatest space in use, or the plain peak if the record does not give that apart."""

    def of(self, cell: Cell) -> Reading | None:
        value = cell.get("space/unreserved_peak_bits_per_symbol")
        peak = super().of(cell)
        return replace(peak, value=value, low=value, high=value) if peak and value else peak


class Throughput(Measure):
    def of(self, cell: Cell) -> Reading | None:
        if (time := super().of(cell)) is None:
            return None
        value, low, high = (1e9 / each for each in (time.value, time.high, time.low))
        return replace(time, value=value, low=low, high=high)


BUNDLED: Json = json.loads(Path(__file__).with_name("measures.json").read_text(encoding="utf-8"))


def declared_in(record: Json) -> dict[str, Measure]:
    """The record's measures by name. An old record that declares none gets the bundled ones."""
    needed = ("name", "title", "unit", "field", "better")
    for each in (declared := record.get("measures", BUNDLED["measures"])):
        is_whole = isinstance(each, dict) and all(isinstance(each.get(k), str) for k in needed)
        if not is_whole or not re.fullmatch("[a-z0-9-]+", each["name"]):
            raise BadResults(f"the measure {each} lacks a plain {', '.join(needed)}. Mend it.")
    return {each["name"]: Measure(each["name"], each) for each in declared}


# For the figures that are about one measure in particular.
KNOWN = declared_in(BUNDLED)
TIME, RATIO, SPACE, LATENCY, NODES = (
    KNOWN[name] for name in ("time", "ratio", "space", "latency", "nodes")
)


def variant(kind: type[Measure], base: Measure, key: str, **changes: str) -> Measure:
    return kind(key, base.declared | {"key": key, "marked_as": base.key} | changes)


UNRESERVED = variant(Unreserved, SPACE, "unreserved", title="space without reserves", shown="table")


def derived_from(declared: list[Measure]) -> list[Measure]:
    """The measures beyond the declared ones that a layout may ask for."""
    more = [
        UNRESERVED,
        variant(
            UnreservedPeak, KNOWN["peak"], "unreserved_peak", title="peak space without reserves"
        ),
        variant(Throughput, TIME, "throughput", title="throughput", unit="ops/s", better="higher"),
        variant(Measure, SPACE, "bytes", field="/space/bytes", unit="bytes"),
        variant(Measure, KNOWN["peak"], "peak_bytes", field="/space/peak_bytes", unit="bytes"),
        variant(Measure, LATENCY, "p90_ns", field="/latency/p90_ns", title="90th percentile"),
        variant(Measure, LATENCY, "p999_ns", field="/latency/p999_ns", title="99.9th percentile"),
    ]
    return [each for each in [*KNOWN.values(), *more] if each not in declared]


def measures_in(cells: list[Cell], declared: Iterable[Measure]) -> list[Measure]:
    """The measures that the report shows for these cells."""
    shown = [each for each in declared if each.is_shown_for(cells)]
    if SPACE in shown and any(map(untouched_bytes, cells)):
        shown.insert(shown.index(SPACE) + 1, UNRESERVED)
    return shown


def clear_best(readings: list[Reading | None]) -> int | None:
    """The index of the reading that clearly beats all the others, if there is one."""
    present = {index: each for index, each in enumerate(readings) if each}
    is_contest = len(present) > 1 and not any(each.is_doubted for each in present.values())
    for index, best in present.items() if is_contest else ():
        if all(best.clearly_beats(each) for i, each in present.items() if i != index):
            return index
    return None


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In the order in which the keys first appear."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
