"""What a layout can arrange cells by, and what each cell is then called."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from .measures import Measure, derived_from, grouped
from .results import BadResults, Cell, Json, size_text
from .titles import as_title

SETTINGS = {
    "structure": "settings",
    "input": "input/settings",
    "workload": "workload/settings",
    "mix": "workload/mix",
}


@dataclass(frozen=True)
class Key:
    name: str
    title: str
    value: Callable[[Cell], Any]
    owner: str = ""  # "structure", "input" or "workload": whose name has it
    measure: Measure | None = None


def is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def at(path: str) -> Callable[[Cell], Any]:
    return lambda cell: cell.get(path)


def update_percent(cell: Cell) -> float | None:
    share = cell.update_share if cell.get("workload/kind") == "mix" else None
    return None if share is None else round(100 * share, 10)


def queries_per_update(cell: Cell) -> float | None:
    if (percent := update_percent(cell)) is None:
        return None
    share = cell.update_share or 0
    return float(f"{(1 - share) / share:.9g}") if percent else math.inf


def stem(name: str) -> str:
    return re.sub(r"\([^()]*\)$", "", name)


FIXED = [
    Key("structure", "structure", lambda cell: cell.structure, "structure"),
    Key("structure_name", "structure", lambda cell: cell.name, "structure"),
    Key("input", "input", lambda cell: cell.input, "input"),
    Key("input_name", "input", lambda cell: stem(cell.get("input/name")), "input"),
    Key("workload", "workload", lambda cell: cell.workload, "workload"),
    Key("workload_name", "workload", lambda cell: stem(cell.workload), "workload"),
    Key("part", "part", at("part")),
    Key("n", "n", at("input/n"), "input"),
    Key("sigma", "σ", at("input/sigma"), "input"),
    Key("h0", "H₀ (bits/symbol)", at("input/h0"), "input"),
    Key("runs", "runs", at("input/runs"), "input"),
    Key("seed", "seed", at("input/seed"), "input"),
    Key("operations", "operations", at("workload/operations"), "workload"),
    Key("updates", "share of updates (%)", update_percent, "workload"),
    Key("queries_per_update", "queries per update", queries_per_update, "workload"),
]


def keys_of(cells: list[Cell], measures: Iterable[Measure]) -> dict[str, Key]:
    """All keys by name. A parameter is also found as OWNER.NAME, in case two share a name."""
    keys = {each.name: each for each in FIXED}
    every = [*measures]
    every += derived_from(every)
    for measure in every:
        keys.setdefault(measure.key, Key(measure.key, measure.label, measure.value, "", measure))
    for owner, path in SETTINGS.items():
        for name in dict.fromkeys(name for cell in cells for name in cell.get(path) or ()):
            key = Key(name, name, at(f"{path}/{name}"), owner.replace("mix", "workload"))
            keys[f"{owner}.{name}"] = key
            keys.setdefault(name, key)
    return {each.name: keys[each.key] for each in every} | keys


def without(label: str, names: Iterable[str]) -> str:
    """ "zipf(a=1,b=2)" without a is "zipf(b=2)"."""
    for name in names:
        label = re.sub(rf"(?<=[(,]){re.escape(name)}(=[^,)]*)?(,|(?=\)))", "", label)
    return label.replace(",)", ")").replace("()", "")


def text_of(value: object) -> str:
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return "∞" if math.isinf(value) else size_text(value)
    return "–" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


class Naming:
    """Names cells in one figure or table. A name leaves out what other keys show there."""

    def __init__(self, cells: list[Cell], shown: Iterable[Key], titles: Json) -> None:
        self._titles = {name: as_title(title) for name, title in titles.items()}
        self._shown = {key.name for key in shown} | {"seed"}
        self._is_by_share = bool(self._shown & {"updates", "queries_per_update"})
        self._cells = cells
        if self._is_by_share:
            self._shown |= {"operations", *(n for c in cells for n in c.get("workload/mix") or ())}
        if "h0" in self._shown:
            self._shown |= {name for c in cells for name in c.get("input/settings")} - {"n"}
        self._labels: dict[tuple[str, str], str] = {}
        self._varying: dict[tuple[str, str], list[str]] = {}

    def title(self, key: Key) -> str:
        names = [key.name, key.measure.name] if key.measure else [key.name]
        return next((self._titles[name] for name in names if name in self._titles), "")

    def label(self, key: Key, cell: Cell) -> str:
        if (found := self._labels.get((key.name, cell.record["id"]))) is None:
            found = self._labels[key.name, cell.record["id"]] = self._new_label(key, cell)
        return found

    def told(self, key: Key, cell: Cell) -> str:
        """The label as "key = value", for places where nothing else says which key it is."""
        label = self.label(key, cell)
        is_name = key.name.removesuffix("_name") in ("structure", "input", "workload", "part")
        return label if is_name or not label else f"{self.title(key) or key.title} = {label}"

    def _new_label(self, key: Key, cell: Cell) -> str:
        if key.name.removesuffix("_name") not in SETTINGS:
            return self._titles.get(text := text_of(key.value(cell)), text)
        sign = cell.sign if key.owner == "structure" else ""
        if key.name != key.owner:
            usual = cell.title if key.owner == "structure" else key.value(cell)
            return f"{self._title_of(key.owner, cell) or usual}{sign}"
        plain = without(self._name_of(key.owner, cell), self._shown)
        if title := self._titles.get(plain):
            plain = title
        elif title := self._title_of(key.owner, cell):
            given = cell.get(SETTINGS[key.owner]) | (cell.get("workload/mix") or {})
            names = self._varying_under(key.owner, title)
            values = [f"{name}={text_of(given[name])}" for name in names if name in given]
            plain = title + (f" ({', '.join(values)})" if values else "")
        elif key.owner == "structure":
            plain = cell.title + plain.removeprefix(cell.name).replace("(", " (", 1)
        elif key.owner == "workload" and self._is_by_share:
            plain = re.sub(r"^[\w:.+-]+", self._mix_name(cell), plain)
        shape = self._shape(cell, title) if key.owner == "input" else []
        return ", ".join([plain + sign, *shape])

    @staticmethod
    def _mix_name(cell: Cell) -> Callable[[re.Match[str]], str]:
        """A workload that is named after its weights has no name once those are on an axis."""
        weights = cell.get("workload/mix") or {}
        return lambda found: "mix" if re.split("[:+]", found[0])[0] in weights else found[0]

    @staticmethod
    def _name_of(owner: str, cell: Cell) -> str:
        return cell.structure if owner == "structure" else str(cell.get(f"{owner}/name"))

    def _title_of(self, owner: str, cell: Cell) -> str:
        name = self._name_of(owner, cell)
        if (title := self._titles.get(name) or self._titles.get(stem(name))) is None:
            given = cell.get("title" if owner == "structure" else f"{owner}/title") or ""
            title = as_title(given)
        return title

    def _varying_under(self, owner: str, title: str) -> list[str]:
        """The parameters that tell apart the cells that share this title."""
        if (owner, title) not in self._varying:
            paths = [SETTINGS[owner], *(["workload/mix"] if owner == "workload" else [])]
            bearers = [cell for cell in self._cells if self._title_of(owner, cell) == title]
            self._varying[owner, title] = [
                name
                for path in paths
                for name in dict.fromkeys(name for c in bearers for name in c.get(path) or ())
                if name not in self._shown | {"n", "sigma"}
                and len({str(c.get(f"{path}/{name}")) for c in bearers}) > 1
            ]
        return self._varying[owner, title]

    def _shape(self, cell: Cell, title: str | None) -> list[str]:
        """The n and σ that an input's label must state. It leaves out those that are constant under
        its title, and a file's σ where n is shown, as that σ follows from the length."""
        is_free = "sigma" in cell.get("input/settings") or "n" not in self._shown
        alike = [c for c in self._cells if self._title_of("input", c) == title] if title else []
        return [
            f"{sign} = {size_text(cell.get(f'input/{name}'))}"
            for name, sign in (("n", "n"), ("sigma", "σ"))
            if name not in self._shown
            and (name == "n" or is_free and cell.record["problem"] != "sums")
            and len({c.get(f"input/{name}") for c in alike}) != 1
        ]


def find_key(keys: dict[str, Key], name: str) -> Key:
    if name not in keys:
        choices = sorted(each for each in keys if "." not in each)
        raise BadResults(f'there is no key "{name}". {suggestion(name, choices)}')
    return keys[name]


def suggestion(given: str, choices: list[str]) -> str:
    close = "".join(f'Did you mean "{each}"? ' for each in get_close_matches(given, choices, 1))
    return f"{close}Choose from {', '.join(choices)}."


def varying_parameters(cells: list[Cell]) -> dict[str, list[str]]:
    """For each structure, the parameters that vary among those that share its name and set the
    same parameters."""
    varying: dict[str, list[str]] = {}
    families = grouped(cells, lambda c: (c.name, re.sub("=[^,]*", "", c.record["params"])))
    for family in families.values():
        settings = [cell.get("settings") for cell in family]
        names = [name for name in settings[0] if len({str(s.get(name)) for s in settings}) > 1]
        varying |= {cell.structure: names for cell in family}
    return varying
