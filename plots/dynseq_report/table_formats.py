"""Writes a table as Markdown or CSV. Names come from users, and stay text in each."""

import csv
import io
import re

from .tables import Entry, Table
from .titles import as_written, in_dollars, spelt


def markdown_text(text: str) -> str:
    def words(prose: str) -> str:
        special = r"[\\`*\[\]<>|&$~#!\n\r]|(?<![a-z])_|_(?![a-z])"  # within a word, _ is no markup
        return re.sub(special, lambda found: f"&#{ord(found[0])};", prose)

    def formula(source: str) -> str:
        return in_dollars(source.replace("|", r"\vert ").replace("<", r"\lt "))

    return spelt(text, words, formula)


def to_markdown(table: Table) -> str:
    def field(entry: Entry, is_heading: bool) -> str:
        text = markdown_text(entry.text)
        text = f"*{text}*" if is_heading else f"**{text}**" if entry.is_best else text
        return f"{text} {markdown_text(table.margin(entry))}".strip()

    width = len(table.header)
    lines = [
        list(map(markdown_text, table.names)),
        ["---"] * table.text_columns + ["--:"] * (width - table.text_columns),
    ]
    for row in table.rows:
        lines.append([field(entry, len(row) == 1) for entry in row] + [""] * (width - len(row)))
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    legend = f"\n{markdown_text(table.legend)}\n" if table.legend else ""
    return f"{markdown_text(table.title)}\n\n{body}{legend}"


def csv_text(text: str) -> str:
    """Guards what a spreadsheet would run as a formula, even after spaces or a semicolon."""
    text = as_written(text)
    if re.fullmatch(r"-[\d.]+|–", text):
        return text.strip("–")
    return re.sub(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@])""", r"\1'", text)


def to_csv(table: Table) -> str:
    """Group headings go in a first column. An interval adds two columns, and marks add one."""
    body = [row for row in table.rows if len(row) > 1]
    places = range(len(table.header))
    columns = [[each for row in body if (each := row[i].reading)] for i in places]
    ranged = [any(each.low != each.high and each.value for each in column) for column in columns]
    ranged = [each and table.has_intervals for each in ranged]
    marked = [any(each.marks for each in column) for column in columns]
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
