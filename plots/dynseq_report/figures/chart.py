"""A figure as plain data, from which matplotlib and pgfplots draw the same."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from matplotlib.ticker import LogLocator, MaxNLocator

from ..keys import text_of
from ..measures import Reading, notes_on
from ..titles import OPEN
from .looks import Look

WIDTHS = {1: 3.4, 2: 7.0}  # inches: one column of a two-column page, and both
MOST_PANELS = 4
LOG_STEPS = [(1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)]  # by the decades shown


@dataclass(frozen=True)
class Point:
    x: float
    y: Reading
    label: str = ""
    is_marked: bool = True

    @property
    def text(self) -> str:
        return self.label + self.y.signs


def exact(x: float, y: float, is_marked: bool = True) -> Point:
    return Point(x, Reading(y, y, y), is_marked=is_marked)


@dataclass(frozen=True)
class Series:
    label: str
    points: list[Point]
    look: Look
    is_joined: bool = True
    bar_width: float = 0


@dataclass(frozen=True)
class Scale:
    title: str
    is_log: bool
    limits: tuple[float, float]
    ticks: list[tuple[float, str]]
    is_of_names: bool = False


@dataclass(frozen=True)
class Panel:
    title: str
    x: Scale
    y: Scale
    series: list[Series]


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    panels: list[Panel]
    width: int = 1
    panel_height: float = 1.9
    legend: dict[str, Series] = field(init=False)

    def __post_init__(self) -> None:
        entries: dict[str, Series] = {}
        for each in (each for panel in self.panels for each in panel.series if each.label):
            entries.setdefault(each.label, each)
        names = [*entries, *(panel.title for panel in self.panels)]
        names += [name for panel in self.panels for _, name in panel.x.ticks]
        points = (p for panel in self.panels for each in panel.series for p in each.points)
        for note in notes_on((point.y for point in points), names):
            entries[note] = Series(note, [], Look("#FFFFFF"))
        object.__setattr__(self, "legend", entries)

    @property
    def columns(self) -> int:
        count = len(self.panels)
        return 1 if self.width == 1 else 2 if count == 4 else min(count, 3)

    @property
    def rows(self) -> int:
        return math.ceil(len(self.panels) / self.columns)

    @property
    def letters(self) -> int:
        """About how many letters fit across a panel, at 14 to the inch."""
        return round(14 * WIDTHS[self.width] / self.columns)

    @property
    def legend_columns(self) -> int:
        longest = min(max(map(len, self.legend), default=0), 46)
        return max(1, min(int(18 * WIDTHS[self.width]) // (longest + 6), len(self.legend)))

    def names_on(self, scale: Scale) -> tuple[list[str], int]:
        """The labels of the ticks on an x-axis, and their angle."""
        room = self.letters * 9 // 8 // max(len(scale.ticks), 1)
        labels = [label for _, label in scale.ticks]
        if scale.is_of_names:
            width = room if room >= 7 else 16
            labels = [wrapped(each.replace("(", " ("), width) for each in labels]
        longest = max((len(line) for each in labels for line in each.splitlines()), default=0)
        return labels, 0 if longest <= room or OPEN in "".join(labels) else 60

    def sheets(self, most_panels: int) -> Iterator["Chart"]:
        """As few figures as hold the panels."""
        total, count = len(self.panels), math.ceil(len(self.panels) / most_panels)
        for at in range(count):
            yield replace(self, panels=self.panels[at * total // count : (at + 1) * total // count])


def wrapped(text: str, width: int) -> str:
    """A list of parameters may break after any comma. Only a narrow label breaks at a hyphen."""
    spaced = text.replace(",", ", ").replace(",  ", ", ")
    lines = textwrap.wrap(spaced, width, break_on_hyphens=width < 40)
    return text if OPEN in text else "\n".join(lines)


def short_number(value: float) -> str:
    for limit, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= limit:
            return f"{value / limit:g}{letter}"
    return f"{value:g}"


def padded(values: list[float], is_log: bool, share: float = 0.06) -> tuple[float, float]:
    low, high = min(values), max(values)
    if is_log:
        margin = max((high / low) ** share, 1.05)
        return low / margin, high * margin
    margin = share * (high - low) or 0.5
    return low - margin, high + margin


def measured_scale(
    title: str,
    values: list[float],
    is_log: bool | None = None,
    limits: tuple[float, float] | None = None,
    span: float = 8,
) -> Scale:
    """By default it is logarithmic if the values span a factor over `span`, or else starts at 0."""
    if is_log is None:
        is_log = min([*values, *(limits or ())]) > 0 and max(values) > span * min(values)
    if is_log:
        low, high = limits or padded([each for each in values if each > 0] or [1], True)
        steps = LOG_STEPS[min(int(math.log10(high / low)), len(LOG_STEPS) - 1)]
        places = LogLocator(subs=steps, numticks=12).tick_values(low, high)
    else:
        low, high = limits or (min(0, *values), 1.08 * max(values) or 1)
        places = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)
    ticks = [float(each) for each in places if low <= each <= high]
    ticks = ticks if len(ticks) > 1 else [float(f"{each:.3g}") for each in (low, high)]
    return Scale(title, is_log, (low, high), [(each, short_number(each)) for each in ticks])


def swept_scale(
    title: str,
    values: list[float],
    is_log: bool | None = None,
    limits: tuple[float, float] | None = None,
) -> tuple[Scale, dict[float, float]]:
    """An axis with a tick at each value, and each value's place: 0 and infinity may be moved."""
    finite = sorted({each for each in values if 0 < each < math.inf}) or [1]
    if is_log is None:
        is_log = finite[-1] >= (100 if 0 in values else 8) * finite[0]
        is_log = is_log and not (limits and limits[0] <= 0)
    step = max((finite[-1] / finite[0]) ** (1 / max(len(finite) - 1, 1)), 2)
    beyond = {math.inf: finite[-1] * (step if is_log else 1.25)}
    beyond |= {0: finite[0] / step} if is_log else {}
    places = {each: beyond.get(each, each) for each in sorted(set(values))}
    low, high = limits or padded(list(places.values()), is_log)
    ticks: list[tuple[float, str]] = []

    def along(place: float) -> float:
        return math.log(place) if is_log else place

    for value, place in places.items():
        # Ticks are over an eleventh of the axis apart, which leaves room for their labels.
        if not ticks or along(place) - along(ticks[-1][0]) > (along(high) - along(low)) / 11:
            is_round = text_of(value).isdecimal() and value % 100 == 0
            ticks.append((place, short_number(value) if is_round else text_of(value)))
    return Scale(title, is_log, (low, high), [t for t in ticks if low <= t[0] <= high]), places


def named_scale(title: str, names: list[str]) -> Scale:
    return Scale(title, False, (-0.5, len(names) - 0.5), [*enumerate(names)], True)


def ends_in(series: list[Series]) -> list[float]:
    return [end for each in series for point in each.points for end in (point.y.low, point.y.high)]
