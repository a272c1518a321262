"""The manual's tables of keys, measures and structures, from what the code declares."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from dynseq_report.measures import BUNDLED, grouped

from .listing import Entry, Key, Listing
from .notation import table


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{each}`" for each in dict.fromkeys(names))


def sentence(text: str) -> str:
    """Capitalizes a description, unless it starts with a name, and escapes it for Markdown."""
    is_word = re.fullmatch(r"[a-z-]+,?", text.split()[0])
    return (text[0].upper() + text[1:] if is_word else text).replace("<", r"\<")


def key_row(key: Key) -> list[str]:
    choices = key.allowed.removeprefix("one of ")
    listed = "" if choices == key.allowed else f" ({choices})"
    return [f"`{key.name}`", key.default or "", sentence(key.help) + listed]


def key_table(keys: Iterable[Key]) -> str:
    return table(["Key", "Default", "Meaning"], map(key_row, keys))


def entry_table(title: str, entries: Iterable[Entry], meaning: str) -> str:
    return table([title, meaning], ([f"`{e.name}`", sentence(e.description)] for e in entries))


def workload_keys(listing: Listing) -> str:
    """A key that several kinds or problems take alike has one row."""
    kinds = listing.entries("Workloads")
    uses = [(key, kind.name) for kind in kinds for key in kind.keys]
    rows = []
    for (name, *rest), alike in grouped(uses, lambda use: tuple(key_row(use[0]))).items():
        names = [kind for _, kind in alike]
        everywhere = set(names) == {kind.name for kind in kinds}
        rows.append([name, "All" if everywhere else code(names), *rest])
    return table(["Key", "Kinds", "Default", "Meaning"], rows)


def generators(listing: Listing) -> str:
    def defaults(entry: Entry) -> str:
        return ", ".join(f"`{key.name}` ({key.default})" for key in entry.keys if key.default)

    rows = (
        [f"`{each.name}`", sentence(each.description), defaults(each)]
        for each in listing.entries("Generators", "string")
    )
    return table(["`generator`", "Makes", "Keys"], rows)


def structures(listing: Listing) -> str:
    entries = listing.entries("Structures")
    constants = {key.name for each in entries if each.name == "he-munro" for key in each.keys}

    def parameters(entry: Entry) -> str:
        names = [key.name for key in entry.keys]
        if "leaf_scale" not in names:
            return code(names)
        return f"Constants, {code(each for each in names if each not in constants)}".strip(", ")

    def described(entry: Entry) -> str:
        known = {each.name for each in entries}
        words = re.split(r"([ ,])", entry.description)
        return sentence("".join(f"`{word}`" if word in known else word for word in words))

    rows = ([f"`{e.name}`", described(e), parameters(e)] for e in entries)
    return table(["Name", "What it is", "Parameters"], rows)


def measures() -> str:
    rows = (
        [f"`{each['key']}`", f"{sentence(each['title'])} ({each['unit']})"]
        for each in BUNDLED["measures"]
    )
    return table(["Key", "Measure"], rows)


def thresholds() -> str:
    judged = (each for each in BUNDLED["measures"] if "verdict" in each)
    rows = (
        [f"`--{name}-threshold`", f"{BUNDLED['thresholds'][name]}%", code(m["key"] for m in group)]
        for name, group in grouped(judged, lambda each: str(each["verdict"]["threshold"])).items()
    )
    return table(["Option", "Default", "Measures"], rows)


def layout_keys(root: Path) -> str:
    """Keys with one description share a row."""
    schema = json.loads((root / "workloads/suite/layout_schema.json").read_text(encoding="utf-8"))
    uses = [
        (kind, name, spec)
        for kind in ("figure", "table")
        for name, spec in schema[kind]["properties"].items()
        if name != "titles"
    ]
    rows = []
    for description, alike in grouped(uses, lambda use: str(use[2]["description"])).items():
        kinds = {kind for kind, _, _ in alike}
        choices = ", ".join(json.dumps(each).strip('"') for each in alike[0][2].get("enum", []))
        meaning = sentence(description) + (f" ({choices})" if choices else "")
        where = "Both" if len(kinds) > 1 else kinds.pop().title()
        rows.append([code(name for _, name, _ in alike), where, meaning])
    return table(["Key", "In", "Meaning"], rows)


def suites(root: Path) -> str:
    paths = sorted((root / "workloads/suites").glob("*.json"), key=lambda path: path.stem)
    rows = (Entry(p.stem, json.loads(p.read_text(encoding="utf-8"))["description"]) for p in paths)
    return entry_table("Name", rows, "Measures")


def tables(root: Path, listing: Listing) -> dict[str, str]:
    return {
        "suites": suites(root),
        "suite keys": key_table(listing.keys("A suite takes")),
        "kinds": entry_table("`kind`", listing.entries("Workloads", "string"), "Does"),
        "workload keys": workload_keys(listing),
        "generators": generators(listing),
        "corpora": entry_table("`corpus`", listing.entries("Corpora"), "Is"),
        "file keys": key_table(listing.keys("Files") + listing.keys("Every input takes")),
        "structures": structures(listing),
        "layout keys": layout_keys(root),
        "measures": measures(),
        "thresholds": thresholds(),
    }
