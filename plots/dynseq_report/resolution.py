"""Says how small a difference a run can tell, on the machine that made it."""

import statistics

from .measures import RATIO, TIME
from .results import Run


def resolution(run: Run) -> list[str]:
    timer = run.record["context"]["timer"]
    sentences = [
        f"Reading the clock takes {timer['p50_ns']} ns, which each latency includes. "
        f"The worst case of an empty operation measures as {timer['max_ns']} ns."
    ]
    timed = [cell for cell in run.cells if TIME.of(cell)]
    if timed and run.record.get("method", 1) == 1:
        return sentences + [
            "This run took its times without a warm-up, so they depend on the length of each trace."
        ]
    margins = [
        100 * found.margin
        for cell in timed
        if cell.get("time/reference") != cell.structure
        and (found := RATIO.of(cell))
        and found.is_bounded
    ]
    if margins:
        sentences.append(
            f"The intervals of the ratios reach {statistics.median(margins):.1f}% to either side "
            f"at the median, and {max(margins):.1f}% at most. A smaller difference is not resolved."
        )
    if speeds := [statistics.median(cell.get("time/calibration/core")) for cell in timed]:
        sentences.append(
            "Between the workloads, the speed of a fixed computation differed by a factor of "
            f"{max(speeds) / min(speeds):.2f}, so times in nanoseconds may differ by as much."
        )
    return sentences
