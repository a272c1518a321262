"""The figures of a cell, as a run declares them, and who leads in them."""

import json
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from . import pairs
from .results import RECONSTRUCTION, RECONSTRUCTION_NOTE, BadResults, Cell, Json

Item = TypeVar("Item")
Key = TypeVar("Key")


@dataclass(frozen=True)
class Reading:
    value: float
    low: float
    high: float
    is_bounded: bool = True  # one timed run has no interval
    is_lower_better: bool = True

    # A time in each round of its input and workload, where those pair up with other cells'.
    rounds: tuple[float, ...] = ()
    drift: float = 0  # the share by which a ratio of those may differ in another run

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
        """Its interval is so wide that only the ends mean anything."""
        return self.high > 3 * self.low > 0

    def times(self, factor: float) -> "Reading":
        value, low, high = (each * factor for each in (self.value, self.low, self.high))
        return replace(self, value=value, low=low, high=high)

    def relative_to(self, other: "Reading") -> "Reading":
        if self.rounds and other.rounds:
            low, high = pairs.median_interval(pairs.ratios(self.rounds, other.rounds))
            wider = 1 if self == other else 1 + max(self.drift, other.drift)
            low, high = low / wider, high * wider
        else:
            low, high = (1, 1) if self == other else (self.low / other.high, self.high / other.low)
        marks = tuple(dict.fromkeys(self.marks + other.marks))
        return replace(self, value=self.over(other), low=low, high=high, marks=marks)

    def over(self, other: "Reading") -> float:
        if self.rounds and other.rounds:
            return pairs.median_ratio(self.rounds, other.rounds)
        return self.value / other.value if other.value else math.inf if self.value else 1

    def is_clearly_above(self, other: "Reading") -> bool:
        if self.rounds and other.rounds:
            is_bounded = min(len(self.rounds), len(other.rounds)) >= pairs.LEAST_ROUNDS
            return is_bounded and self.relative_to(other).low > 1
        return self.is_bounded and other.is_bounded and self.low > other.high

    def lead_over(self, rival: "Reading") -> float:
        """How many times better it is."""
        return rival.over(self) if self.is_lower_better else self.over(rival)

    def clearly_beats(self, rival: "Reading") -> bool:
        above, below = (rival, self) if self.is_lower_better else (self, rival)
        return not self.is_transient and above.is_clearly_above(below)


def notes_on(readings: Iterable[Reading], names: Iterable[str]) -> list[str]:
    """What the signs mean that follow these figures and names."""
    marks = sorted({mark for each in readings for mark in each.marks})
    notes = [f"{sign} {name.replace('-', ' ')}" for sign, name in marks]
    return notes + [RECONSTRUCTION_NOTE] * any(RECONSTRUCTION in name for name in names)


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
        own = [each for each in cell.get("marks") or () if key in each["on"]]
        return found and replace(found, marks=tuple((each["sign"], each["name"]) for each in own))

    def value(self, cell: Cell) -> float | None:
        return found.value if (found := self.of(cell)) else None

    def _unmarked(self, cell: Cell) -> Reading | None:
        path = self.declared["field"].removeprefix("/")
        if (value := cell.get(path)) is None:
            return None
        is_lower_better = self.declared["better"] == "lower"
        high = cell.get(f"{path}_high") if self.declared.get("timed") else value
        is_paired = path.startswith("time/") and cell.get("time/calibration") is not None
        samples = cell.get("time/bridged_samples") or cell.get("time/samples")
        rounds = tuple(samples) if is_paired else ()
        if high is None:
            return Reading(value, value, value, False, is_lower_better, rounds)
        low = cell.get(f"{path}_low") or value
        return Reading(value, low, high, True, is_lower_better, rounds, cell.get("time/drift") or 0)

    def is_shown_for(self, cells: list[Cell]) -> bool:
        kind = self.declared.get("shown_with")
        return "shown" in self.declared and any(
            self.of(cell) and kind in (None, cell.get("workload/kind")) for cell in cells
        )


def counted_reserve(cell: Cell) -> int:
    """The bytes of the cell's space that its structure says it has never touched."""
    is_left_out = cell.get("space/reserved_bytes") is not None
    return 0 if is_left_out else cell.get("space/components/reserve") or 0


class Unreserved(Measure):
    """The space in use. Before method 3, a record's space also had what was only reserved."""

    def of(self, cell: Cell) -> Reading | None:
        if (held := super().of(cell)) is None:
            return None
        reserve = counted_reserve(cell)
        value = held.value * (1 - reserve / cell.get("space/bytes")) if reserve else held.value
        return Reading(value, value, value, marks=held.marks)


class UnreservedPeak(Measure):
    """The same at its greatest. A structure without a reserve has only a peak."""

    def of(self, cell: Cell) -> Reading | None:
        value = cell.get("space/unreserved_peak_bits_per_symbol")
        peak = super().of(cell)
        return replace(peak, value=value, low=value, high=value) if peak and value else peak


class Throughput(Measure):
    def of(self, cell: Cell) -> Reading | None:
        if (time := super().of(cell)) is None:
            return None
        value, low, high = (1e9 / each for each in (time.value, time.high, time.low))
        rounds = tuple(1 / each for each in time.rounds)
        return replace(time, value=value, low=low, high=high, rounds=rounds)


BUNDLED: Json = json.loads(Path(__file__).with_name("measures.json").read_text(encoding="utf-8"))


def declared_in(record: Json) -> dict[str, Measure]:
    """By name. A record that declares none is of a release whose measures are among today's."""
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
UNRESERVED_PEAK = variant(
    UnreservedPeak, KNOWN["peak"], "unreserved_peak", title="peak space without reserves"
)


def derived_from(declared: list[Measure]) -> list[Measure]:
    """Further ones that a layout may ask for."""
    more = [
        UNRESERVED,
        UNRESERVED_PEAK,
        variant(Throughput, TIME, "throughput", title="throughput", unit="ops/s", better="higher"),
        variant(Measure, SPACE, "bytes", field="/space/bytes", unit="bytes"),
        variant(Measure, KNOWN["peak"], "peak_bytes", field="/space/peak_bytes", unit="bytes"),
        variant(Measure, LATENCY, "p90_ns", field="/latency/p90_ns", title="90th percentile"),
        variant(Measure, LATENCY, "p999_ns", field="/latency/p999_ns", title="99.9th percentile"),
    ]
    return [each for each in [*KNOWN.values(), *more] if each not in declared]


def measures_in(cells: list[Cell], declared: Iterable[Measure]) -> list[Measure]:
    """Those that the report shows of these cells."""
    shown = [each for each in declared if each.is_shown_for(cells)]
    if SPACE in shown and any(map(counted_reserve, cells)):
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


def best_rival(cell: Cell, rivals: Iterable[Cell], measure: Measure) -> tuple[float, Cell]:
    """The cell's least lead, and over whom: the rule by which dynseq-bench judges a target."""
    own = measure.of(cell)
    leads = [(own.lead_over(found), each) for each in rivals if own and (found := measure.of(each))]
    return min(leads, key=lambda lead: lead[0])


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In the order in which the keys first appear."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
