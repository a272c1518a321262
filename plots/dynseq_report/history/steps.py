"""Finds the places where a series moves to a new level and stays there."""

import math
import statistics

NOISE_MULTIPLE = 4.0  # a step must exceed so many standard errors


def find_steps(values: list[float], threshold: float, is_exact: bool) -> list[int]:
    """The index of the first value after each step of more than `threshold`, a share.

    A noisy series is cut where the means of its two sides differ most, again and again. A step must
    be clear of the noise between neighbours and last two points, so that one outlier is none.
    """
    logs = [math.log(max(value, 1e-9)) for value in values]
    jumps = [abs(after - before) for before, after in zip(logs, logs[1:])]
    least = math.log1p(threshold)
    if is_exact or not jumps:
        return [index + 1 for index, jump in enumerate(jumps) if jump > least]
    # With normal noise, the median jump between neighbours is 0.954 standard deviations.
    noise = statistics.median(jumps) / 0.954

    def search(first: int, end: int) -> list[int]:
        def weight(cut: int) -> float:
            return math.sqrt((cut - first) * (end - cut) / (end - first))

        def contrast(cut: int) -> float:
            return abs(
                statistics.fmean(logs[first:cut]) - statistics.fmean(logs[cut:end])
            ) * weight(cut)

        cut = max(range(first + 2, end - 1), key=contrast, default=None)
        if cut is None:
            return []
        before, after = (sorted(side) for side in (logs[first:cut], logs[cut:end]))
        # Of two middle values, the one nearer to the other side counts.
        gap = max(
            statistics.median_low(after) - statistics.median_high(before),
            statistics.median_low(before) - statistics.median_high(after),
        )
        if gap <= least or gap * weight(cut) <= NOISE_MULTIPLE * noise:
            return []
        return [*search(first, cut), cut, *search(cut, end)]

    return search(0, len(logs))
