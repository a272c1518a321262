"""Names are text in every format. Only a title may hold mathematics, between \\( and \\)."""

import html
import re
from collections.abc import Callable
from functools import cache

from .results import BadResults

# Two private characters enclose a formula, so that a name can never start one.
OPEN, CLOSE = "\ue000", "\ue001"


@cache
def as_title(text: str) -> str:
    """Marks a title's formulas. matplotlib must parse each, which keeps other TeX commands out."""

    def enclosed(found: re.Match[str]) -> str:
        from matplotlib.mathtext import MathTextParser

        try:
            if re.search(r"[$%#&\n]|\^\^", re.sub(r"\\[%#]", "", found[1])):
                raise ValueError("it has a character that TeX would take otherwise")
            MathTextParser("path").parse(f"${found[1]}$")
        except ValueError as error:
            why = str(error).strip().splitlines()[-1]
            raise BadResults(f"the formula {found[0]} in a title cannot be set: {why}")
        return OPEN + found[1] + CLOSE

    return re.sub(r"\\\((.+?)\\\)", enclosed, re.sub(f"[{OPEN}{CLOSE}]", "", text), flags=re.S)


def spelt(text: str, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    pieces = re.split(f"{OPEN}([^{OPEN}]*?){CLOSE}", text)
    return "".join(formula(each) if at % 2 else words(each) for at, each in enumerate(pieces))


def in_dollars(formula: str) -> str:
    return f"${formula}$"


def as_written(text: str) -> str:
    return spelt(text, str, lambda formula: rf"\({formula}\)")


def for_matplotlib(text: str) -> str:
    return spelt(text, lambda words: words.replace("$", r"\$"), in_dollars)


def for_html(text: str) -> str:
    """A page runs no script, so a formula gets only its symbols, subscripts and superscripts."""

    def formula(source: str) -> str:
        from matplotlib._mathtext_data import tex2uni

        def symbol(found: re.Match[str]) -> str:
            if found[1] in tex2uni:
                return chr(tex2uni[found[1]])
            return "" if found[1].startswith("math") else f" {found[1]}"

        shown = html.escape(re.sub(r"\\([a-zA-Z]+)", symbol, source), quote=False)
        for sign, tag in (("^", "sup"), ("_", "sub")):
            shown = re.sub(rf"\{sign}(\{{[^{{}}]*\}}|[^&<])", rf"<{tag}>\1</{tag}>", shown)
        return f"<i>{re.sub('[{}]', '', shown)}</i>"

    return spelt(text, html.escape, formula)
