"""The structures and measures that several sections name."""

from dynseq_report.measures import KNOWN
from dynseq_report.model.strings import PAPER

PEAK, MOST_WORDS = (KNOWN[each] for each in ("peak", "most-words"))
LITERAL = "(constants=literal)"
SMALL = f"{PAPER}(arity=4)"
