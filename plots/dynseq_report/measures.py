"""The figures of a cell that the report shows. Lower is better in each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from .results import Cell

Item = TypeVar("Item")
Key = TypeVar("Key")


@dataclass(frozen=True)
class Reading:
    value: float
    low: float
    high: float
    is_bounded: bool = True  # one timed run has no interval


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    unit: str
    field: str
    low: str = ""
    high: str = ""

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})"

    def of(self, cell: Cell) -> Reading | None:
        value = cell.get(self.field)
        if value is None:
            return None
        low, high = (cell.get(end) if end else value for end in (self.low, self.high))
        if low is None or high is None:
            return Reading(value, value, value, is_bounded=False)
        return Reading(value, low, high)


TIME = Measure(
    "time", "time", "ns/op", "time/ns_per_op", "time/ns_per_op_low", "time/ns_per_op_high"
)
SPACE = Measure("space", "space", "bits/symbol", "space/bits_per_symbol")
PEAK = Measure("peak", "peak space", "bits/symbol", "space/peak_bits_per_symbol")
LATENCY = Measure("latency", "worst case", "ns", "latency/max_ns", high="latency/max_ns_high")
NODES = Measure("nodes", "nodes visited", "per op", "work/nodes/mean")
MOST_WORDS = Measure("most-words", "most work", "words in one op", "work/words/max")


def measures_in(cells: list[Cell]) -> list[Measure]:
    """The peak is shown where construction is the subject."""
    wanted = [TIME, SPACE, LATENCY, NODES, MOST_WORDS]
    if any(cell.record["problem"] == "collection" and cell.update_share is None for cell in cells):
        wanted.insert(2, PEAK)
    return [each for each in wanted if any(each.of(cell) for cell in cells)]


def clear_best(readings: list[Reading | None]) -> int | None:
    """The index of the reading whose interval lies below all the others', if there is one."""
    present = sorted((each.value, index) for index, each in enumerate(readings) if each)
    if len(present) < 2:
        return None
    first = present[0][1]
    best, others = readings[first], [each for i, each in enumerate(readings) if each and i != first]
    assert best is not None
    is_clear = best.is_bounded and all(each.is_bounded and best.high < each.low for each in others)
    return first if is_clear else None


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In the order in which the keys first appear."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
