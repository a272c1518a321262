"""Writes a table as Markdown, CSV or LaTeX. Names come from users, and stay text in each."""

import csv
import io
import re
import unicodedata
from itertools import accumulate

from .tables import Entry, Table
from .titles import as_written, in_dollars, spelt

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


def margin(entry: Entry) -> str:
    """The interval's greater half, and any marks."""
    found = entry.reading
    if not found or found.low == found.high or found.value == 0 or found.is_vague:
        return found.signs if found else ""
    sign = "+" if found.low == found.value else "±"
    return f"{sign}{max(1, round(100 * found.margin))}%{found.signs}"


def markdown_text(text: str) -> str:
    def words(own: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&$~#!\n\r]", lambda found: f"&#{ord(found[0])};", own)

    def formula(own: str) -> str:
        return in_dollars(own.replace("|", r"\vert ").replace("<", r"\lt "))

    return spelt(text, words, formula)


def to_markdown(table: Table) -> str:
    def field(entry: Entry, is_heading: bool) -> str:
        text = markdown_text(entry.text)
        text = f"*{text}*" if is_heading else f"**{text}**" if entry.is_best else text
        return f"{text} {markdown_text(margin(entry))}".strip()

    width = len(table.header)
    lines = [
        list(map(markdown_text, table.names)),
        ["---"] * table.text_columns + ["--:"] * (width - table.text_columns),
    ]
    for row in table.rows:
        lines.append([field(entry, len(row) == 1) for entry in row] + [""] * (width - len(row)))
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{markdown_text(table.caption)}\n\n{body}"


def csv_text(text: str) -> str:
    """Guards what a spreadsheet would run as a formula, even after spaces or a semicolon."""
    text = as_written(text)
    if re.fullmatch(r"-[\d.]+|–", text):
        return text.strip("–")
    return re.sub(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@])""", r"\1'", text)


def to_csv(table: Table) -> str:
    """A heading becomes a column, an interval two more, and any marks one."""
    body = [row for row in table.rows if len(row) > 1]
    places = range(len(table.header))
    columns = [[each for row in body if (each := row[i].reading)] for i in places]
    ranged = [any(each.low != each.high and each.value for each in own) for own in columns]
    marked = [any(each.marks for each in own) for own in columns]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    names = [
        name + end
        for name, wide, has_marks in zip(table.names, ranged, marked)
        for end in [""] + [" low", " high"] * wide + [" marks"] * has_marks
    ]
    writer.writerow(map(csv_text, ["group", *names]))
    heading = ""
    for row in table.rows:
        if len(row) == 1:
            heading = row[0].text
            continue
        fields = [csv_text(heading)]
        for entry, wide, has_marks in zip(row, ranged, marked):
            found = entry.reading
            ends = [f"{found.low:.7g}", f"{found.high:.7g}"] if found else ["", ""]
            fields += [f"{found.value:.7g}" if found else csv_text(entry.text)] + ends * wide
            fields += [" ".join(name for _, name in found.marks) if found else ""] * has_marks
        writer.writerow(fields)
    return out.getvalue()


def latex_text(text: str) -> str:
    def spell(found: re.Match[str]) -> str:
        piece = found[0]
        if piece[0] in SUPERSCRIPTS:
            return "$^{" + "".join(str(SUPERSCRIPTS.index(c)) for c in piece) + "}$"
        return LATEX_CHARACTERS.get(piece, piece if piece.isprintable() else " ")

    whole = unicodedata.normalize("NFC", text)  # macOS stores a file's accents apart
    pieces = re.compile(f"[{SUPERSCRIPTS}]+|.", re.DOTALL)
    return spelt(whole, lambda words: pieces.sub(spell, words), in_dollars)


def to_latex(table: Table) -> str:
    """A tabular alone, to go inside the manuscript's own table environment. It needs booktabs."""

    def field(entry: Entry) -> str:
        text = latex_text(entry.text)
        text = rf"\textbf{{{text}}}" if entry.is_best else text
        return text + (rf"\,{{\tiny {latex_text(margin(entry))}}}" if margin(entry) else "")

    width = len(table.header)
    columns = "l" * table.text_columns + "r" * (width - table.text_columns)
    lines = [
        f"% {latex_text(table.caption)}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
    ]
    for level in table.spans:
        starts = accumulate((count for _, count in level), initial=1)
        headings = (rf"\multicolumn{{{count}}}{{c}}{{{latex_text(text)}}}" for text, count in level)
        rules = (
            rf"\cmidrule(lr){{{start}-{start + count - 1}}}"
            for start, (text, count) in zip(starts, level)
            if text
        )
        lines.append(" & ".join(headings) + r" \\ " + "".join(rules))
    lines.append(" & ".join(map(latex_text, table.header)) + r" \\")
    for index, row in enumerate(table.rows):
        if index == 0 or len(row) == 1:
            lines.append(r"\midrule")
        if len(row) == 1:
            lines.append(rf"\multicolumn{{{width}}}{{l}}{{\emph{{{latex_text(row[0].text)}}}}} \\")
        else:
            lines.append(" & ".join(map(field, row)) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def latex_document(tables: dict[str, Table]) -> str:
    """All tables by their file names, each on a page and shrunk to it if need be."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[landscape,margin=1.5cm]{geometry}",
        r"\usepackage{booktabs}",
        r"\input{all-characters.tex}",
        r"\newsavebox{\held}",
        r"\begin{document}",
        "Bold marks a figure that is clearly the best.",
    ]
    for stem, table in tables.items():
        lines += [
            rf"\section*{{{latex_text(stem)}: {latex_text(table.caption)}}}",
            rf"\sbox{{\held}}{{\input{{{stem}.tex}}}}",
            r"\ifdim\wd\held>\linewidth"
            r"\sbox{\held}{\resizebox{\linewidth}{!}{\usebox{\held}}}\fi",
            r"\ifdim\dimexpr\ht\held+\dp\held>.85\textheight"
            r"\sbox{\held}{\resizebox*{!}{.85\textheight}{\usebox{\held}}}\fi",
            r"\noindent\usebox{\held}\clearpage",
        ]
    return "\n".join([*lines, r"\end{document}", ""])
