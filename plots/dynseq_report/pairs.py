"""Ratios of times that were taken in the same rounds."""

import math
import statistics
from collections.abc import Sequence

LEAST_ROUNDS = 6  # fewer give no interval of 95%


def ratios(samples: Sequence[float], others: Sequence[float]) -> list[float]:
    """One of the two may have gone on for more rounds."""
    return [one / other for one, other in zip(samples, others)]


def median_interval(values: Sequence[float]) -> tuple[float, float]:
    """The narrowest pair of order statistics with 95% coverage, or else the range."""
    count, dropped, below = len(values), 0, 1
    while 2 * (below := below + math.comb(count, dropped + 1)) <= 0.05 * 2**count:
        dropped += 1
    ordered = sorted(values)
    return ordered[dropped], ordered[count - 1 - dropped]


def median_ratio(samples: Sequence[float], others: Sequence[float]) -> float:
    return statistics.median(ratios(samples, others))
