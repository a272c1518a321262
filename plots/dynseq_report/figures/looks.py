"""The colour, marker and dashes of each series. No two in a figure are alike, even in grey."""

from dataclasses import dataclass

from ..results import STRUCTURES

# Most are Okabe and Ito's. The first is for a user's own structure.
COLOURS = ["#D55E00", "#0072B2", "#A6A600", "#7A3E9D", "#1B5E20", "#009E73", "#CC79A7", "#000000"]
COLOURS += ["#56B4E9", "#808080"]
DASHES = ["solid", "dashed", "dashdotted", "dotted"]


@dataclass(frozen=True)
class Marker:
    """A marker, by its names in matplotlib and pgfplots. None is a rotation of another."""

    shape: str | tuple[int, int, int]
    fill: str
    mark: str


MARKERS = [
    Marker("o", "full", "*"),
    Marker("s", "full", "square*"),
    Marker("^", "full", "triangle*"),
    Marker("d", "full", "diamond*"),
    Marker("x", "full", "x"),
    Marker("o", "none", "o"),
    Marker("s", "none", "square"),
    Marker("^", "none", "triangle"),
    Marker("d", "none", "diamond"),
    Marker((5, 2, 0), "full", "star"),
    Marker("o", "bottom", "halfcircle*"),
    Marker((3, 2, 0), "full", "Mercedes star"),
    Marker("d", "bottom", "halfdiamond*"),
    Marker("p", "none", "pentagon"),
    Marker("p", "full", "pentagon*"),
]

# The patterns of bars, by their names in matplotlib and in pgfplots.
HATCHES = [("", ""), ("////", "north east lines"), ("....", "dots"), ("xxxx", "crosshatch")]
HATCHES += [("----", "horizontal lines"), ("\\" * 4, "north west lines"), ("++++", "grid")]
HATCHES += [("||||", "vertical lines")]

# A structure's place gives its look, so a new one goes at the end.
PLACES = {name: place for place, name in enumerate(STRUCTURES, 1)}


@dataclass(frozen=True)
class Look:
    colour: str
    dashes: str = "solid"
    marker: Marker | None = None
    size: float = 4  # of the marker, in points
    thickness: float = 1
    hatch: tuple[str, str] = HATCHES[0]
    tint: float = 1  # of a bar's colour


GUIDE = Look("#999999")


def first_free(wanted: int, taken: list[int], count: int) -> int:
    """Takes the first free one of `count` places, from `wanted` on. Once all are taken, each is
    taken again, and `count` is added to the result for each such lap."""
    lap = len(taken) // count * count
    places = (lap + (wanted + step) % count for step in range(count))
    taken.append(next(place for place in places if place not in taken))
    return taken[-1]


def looks_for(series: dict[str, str]) -> dict[str, Look]:
    """`series` maps each label to its structure, or to "". A structure keeps its look in every
    figure, unless another has taken it there. The settings of one structure share its colour."""

    def place_of(label: str) -> int:
        name = series[label]
        return PLACES.get(name, 0) if name else list(series).index(label) + 1

    colours: dict[str, str] = {}
    used: tuple[list[int], list[int]] = ([], [])
    looks = {}
    for label in sorted(series, key=lambda label: PLACES.get(series[label], 0)):
        if (family := series[label] or label) not in colours:
            colour = first_free(place_of(label), used[0], len(COLOURS))
            colours[family] = COLOURS[colour % len(COLOURS)]
        lap, marker = divmod(first_free(place_of(label), used[1], len(MARKERS)), len(MARKERS))
        tints, hatch = divmod(list(series).index(label), len(HATCHES))
        looks[label] = Look(
            colours[family],
            DASHES[(marker + lap) % len(DASHES)],
            MARKERS[marker],
            4 + 2.5 * lap,
            hatch=HATCHES[hatch],
            tint=0.55 / (1 + 2 * tints) if hatch or tints else 1,
        )
    return looks
