"""Spells any text so that LaTeX prints it as it is."""

import re
import unicodedata

from .titles import in_dollars, spelt

LATEX_CHARACTERS = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: "{" + c + "}" for c in "[]*"},  # after \\ they would be its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "–": "--",
    "σ": r"$\sigma$",
    "ε": r"$\epsilon$",
    "ᵋ": r"$^\epsilon$",
    "₀": "$_0$",
    "·": r"$\cdot$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "×": r"$\times$",
    "√": r"$\surd$",
    "±": r"$\pm$",
    "µ": r"$\mu$",
    "∞": r"$\infty$",
    "↑": r"$\uparrow$",
    "→": r"$\rightarrow$",
}
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def latex_text(text: str) -> str:
    def spell(found: re.Match[str]) -> str:
        piece = found[0]
        if piece[0] in SUPERSCRIPTS:
            return "$^{" + "".join(str(SUPERSCRIPTS.index(c)) for c in piece) + "}$"
        return LATEX_CHARACTERS.get(piece, piece if piece.isprintable() else " ")

    whole = unicodedata.normalize("NFC", text)  # macOS stores a file's accents apart
    pieces = re.compile(f"[{SUPERSCRIPTS}]+|.", re.DOTALL)
    return spelt(whole, lambda words: pieces.sub(spell, words), in_dollars)
