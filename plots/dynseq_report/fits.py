"""Fits lg n and lg n / lg lg n to a curve, and says whether the data can tell them apart."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass

from .keys import Key
from .measures import Reading
from .request import NoCells, Request

LEAST_POINTS = 5
POOR_FIT = 0.1  # the residual, as a share of the mean, above which a model explains nothing
CLEAR_FACTOR = 2.0  # how many times smaller one model's residual must be

MODELS: dict[str, Callable[[float], float]] = {
    "lg n": math.log2,
    "lg n / lg lg n": lambda n: math.log2(n) / math.log2(math.log2(n)),
}


@dataclass(frozen=True)
class Fit:
    model: str
    slope: float
    intercept: float
    residual: float  # root mean square, as a share of the mean

    def at(self, n: float) -> float:
        return self.intercept + self.slope * MODELS[self.model](n)


def fit_models(points: list[tuple[float, float]]) -> list[Fit]:
    """Least squares with an intercept. Empty if there are too few points to say anything."""
    points = [(n, y) for n, y in points if n >= 16]
    ys = [y for _, y in points]
    if len(points) < LEAST_POINTS or max(ys) == 0:
        return []
    fits = []
    for name, model in MODELS.items():
        xs = [model(n) for n, _ in points]
        slope, intercept = statistics.linear_regression(xs, ys)
        squares = sum((intercept + slope * x - y) ** 2 for x, y in zip(xs, ys))
        residual = math.sqrt(squares / (len(ys) - 2)) / statistics.fmean(ys)
        fits.append(Fit(name, slope, intercept, residual))
    return fits


def verdict(fits: list[Fit], noise: float) -> str:
    """`noise` is the usual half-width of the points' intervals, as a share of their values."""
    best, other = sorted(fits, key=lambda fit: fit.residual)
    if best.residual > POOR_FIT or best.slope <= 0:
        return "neither fits"
    if other.residual > CLEAR_FACTOR * max(best.residual, noise):
        return f"favours {best.model}"
    return "cannot tell them apart"


@dataclass(frozen=True)
class Curve:
    heading: str
    label: str
    structure: str
    points: list[tuple[float, Reading]]
    models: list[Fit]


def curves_in(request: Request, y: Key) -> list[Curve]:
    """The curves of `y` over n that have enough points to be fitted."""
    request = Request(request.run, request.spec | {"x": "n"})
    size, structure = request.key("n"), request.key("structure")
    dividers = request.dividers("panels", [size, structure])
    curves = []
    for (*_, label), cells in request.arranged(request.cells, [*dividers, structure]).items():
        points = [
            (n, found)
            for at_size in request.arranged(cells, [size]).values()
            if (n := size.value(at_size[0])) >= 16 and (found := request.reading(y, at_size))
        ]
        if models := fit_models([(n, found.value) for n, found in points]):
            heading = request.heading(dividers, cells[0])
            curves.append(Curve(heading, label, cells[0].name, points, models))
    if not curves:
        raise NoCells(f"a fit needs {y.name} at {LEAST_POINTS} values of n.")
    return curves
