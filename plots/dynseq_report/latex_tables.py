"""Writes a table as LaTeX that fits a page of the class article, and needs only booktabs."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from .latex_text import latex_text
from .tables import Entry, Table
from .titles import OPEN

# In points, for \small and \tiny type at 10 pt. They are generous, as letters differ in width.
PAGE_WIDTH, LETTER, TINY_LETTER, GAP = 340, 4.9, 4.3, 8
MOST_LINES = 38  # of one float
MOST_LETTERS = 70  # across the page

START = r"""% Needs \usepackage{booktabs}. In a float or a box of yours, it has no caption.
\begingroup
\def\dynseqfloat#1#2{\begin{table}[htbp]\centering\caption{#1}\smallskip#2\end{table}}%
\ifinner\def\dynseqfloat#1#2{#2\par}\fi
\ifcsname @captype\endcsname\def\dynseqfloat#1#2{#2\par}\fi
\def\dynseqlines#1#2#3{\begin{tabular}[#1]{@{}#2@{}}#3\end{tabular}}%
\def\dynseqbody#1#2{{\small\setlength\tabcolsep{4pt}\sbox2{\dynseqlines{b}{l}{#1}}%
  \ifdim\wd2>\linewidth\ifdefined\resizebox\sbox2{\resizebox{\linewidth}{!}{\usebox2}}\fi\fi
  \parbox{\ifdim\wd2>.7\linewidth\wd2\else.7\linewidth\fi}{%
    \centering\usebox2\par\smallskip\footnotesize#2\par}}}%"""


def lines_of(text: str, letters: int) -> list[str]:
    """A name may break after any comma or slash. A formula stays whole."""
    if OPEN in text or len(text) <= letters:
        return [text]
    spaced = text.replace(",", ", ").replace(",  ", ", ").replace("/", "/\0 ")
    return [each.replace("\0 ", "").strip("\0") for each in textwrap.wrap(spaced, letters)]


def stacked(lines: list[str], place: str, side: str) -> str:
    text = r"\\".join(map(latex_text, lines))
    return rf"\dynseqlines{{{place}}}{{{side}}}{{{text}}}" if len(lines) > 1 else text


def naming_columns(table: Table) -> list[int]:
    """The columns that name a row, which every piece of a split table repeats. Of more than three
    columns of text, only the last does."""
    texts = [at for at in range(table.text_columns) if at != table.unprinted]
    return texts if len(texts) <= 3 else texts[-1:]


class Columns:
    """Some of a table's columns, after those that name its rows."""

    def __init__(self, table: Table, chosen: list[int], rows: list[list[Entry]]) -> None:
        self._table, self._rows = table, rows
        self._all = naming_columns(table) + chosen
        self._texts = [at for at in self._all if at < table.text_columns]
        self._letters = (30, 21, 14)[len(naming_columns(table)) - 1]
        self._letters = 21 if len(self._texts) > len(naming_columns(table)) else self._letters

    def _heading(self, at: int) -> list[str]:
        return lines_of(self._table.header[at], self._letters if at in self._texts else 12)

    def _spans(self) -> list[list[tuple[str, int]]]:
        table = self._table
        above = tuple(
            (table.quantity * (at not in self._texts),) * bool(table.quantity)
            + (table.above[at] if table.above else ())
            for at in self._all
        )
        return replace(table, above=above).spans

    def _width(self, at: int) -> float:
        entries = [row[at] for row in self._rows if len(row) > 1]
        return GAP + max(
            LETTER * max(map(len, lines)) + TINY_LETTER * len(margin)
            for lines, margin in [(self._heading(at), "")]
            + [(lines_of(each.text, self._letters), self._table.margin(each)) for each in entries]
        )

    def fits(self) -> bool:
        return sum(map(self._width, self._all)) - GAP <= PAGE_WIDTH

    def _field(self, entry: Entry, at: int) -> str:
        text = stacked(lines_of(entry.text, self._letters), "t", "l" if at in self._texts else "r")
        text = rf"\textbf{{{text}}}" if entry.is_best else text
        margin = self._table.margin(entry)
        return text + (rf"\,{{\tiny {latex_text(margin)}}}" if margin else "")

    def _span_lines(self) -> Iterator[str]:
        for level in self._spans():
            starts = list(accumulate((count for _, count in level), initial=0))
            headings, rules = [], ""
            for start, (text, count) in zip(starts, level):
                room = sum(map(self._width, self._all[start : start + count])) - GAP
                lines = stacked(lines_of(text, max(6, int(room / LETTER))), "b", "c")
                headings.append(rf"\multicolumn{{{count}}}{{c}}{{{lines}}}")
                rules += rf"\cmidrule(l){{{start + 1}-{start + count}}}" * bool(text)
            yield " & ".join(headings) + r" \\ " + rules

    def tabular(self) -> str:
        sides = "".join("l" if at in self._texts else "r" for at in self._all)
        lines = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule", *self._span_lines()]
        header = (stacked(self._heading(at), "b", side) for at, side in zip(self._all, sides))
        lines.append(" & ".join(header) + r" \\")
        for index, row in enumerate(self._rows):
            lines += [r"\midrule"] * (index == 0 or len(row) == 1)
            if len(row) == 1:
                text = stacked(lines_of(row[0].text, MOST_LETTERS), "t", "l")
                lines.append(rf"\multicolumn{{{len(sides)}}}{{@{{}}l@{{}}}}{{\itshape {text}}} \\")
            else:
                lines.append(" & ".join(self._field(row[at], at) for at in self._all) + r" \\")
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])

    def lines_in(self, row: list[Entry]) -> int:
        if len(row) == 1:
            return len(lines_of(row[0].text, MOST_LETTERS))
        return max(len(lines_of(row[at].text, self._letters)) for at in self._all)

    def head_lines(self) -> int:
        return 2 + 2 * len(self._spans()) + max(len(self._heading(at)) for at in self._all)


def pieces_of(table: Table) -> Iterator[tuple[str, int]]:
    """Splits a table into tabulars that each fit a page, and gives each with its number of lines.
    One that continues a block of rows repeats that block's heading."""
    groups: list[list[int]] = [[]]
    for at in sorted({*range(len(table.header))} - {*naming_columns(table), table.unprinted or -1}):
        is_full = groups[-1] and not Columns(table, [*groups[-1], at], table.rows).fits()
        groups += [[]] if is_full else []
        groups[-1].append(at)
    for chosen in groups:
        whole = Columns(table, chosen, table.rows)
        rows: list[list[Entry]] = []
        heading: list[list[Entry]] = []
        count = whole.head_lines()
        for row in table.rows:
            if rows and count + whole.lines_in(row) + 2 * (len(row) == 1) > MOST_LINES:
                yield Columns(table, chosen, rows).tabular(), count
                rows = heading * (len(row) > 1)
                count = whole.head_lines() + sum(map(whole.lines_in, rows))
            heading = [row] if len(row) == 1 else heading
            rows.append(row)
            count += whole.lines_in(row)
        yield Columns(table, chosen, rows).tabular(), count


def to_latex(table: Table) -> str:
    """The table as one or more floats, of which the first has the label tab:NAME."""
    floats: list[list[str]] = []
    room = 0
    for tabular, count in pieces_of(table):
        if count > room or not floats:
            floats.append([])
            room = MOST_LINES
        floats[-1].append(tabular)
        room -= count
    lines = [START]
    for index, tabulars in enumerate(floats):
        caption = latex_text(table.caption.rstrip("."))
        caption += ", continued." if index else rf".\label{{tab:{table.name}}}"
        body = "\\\\\\noalign{\\medskip}\n".join(tabulars)
        lines.append(
            f"\\dynseqfloat{{{caption}}}{{\\dynseqbody{{%\n{body}}}%\n"
            f"{{{latex_text(table.legend)}}}}}%"
        )
    return "\n".join([*lines, r"\endgroup", ""])


def latex_document(stems: list[str]) -> str:
    """All tables, each after the name of its file."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{booktabs}",
        r"\input{all-characters.tex}",
        r"\begin{document}",
    ]
    lines += [rf"\section*{{{latex_text(each)}}}\input{{{each}.tex}}\clearpage" for each in stems]
    return "\n".join([*lines, r"\mbox{}\end{document}" if not stems else r"\end{document}", ""])
