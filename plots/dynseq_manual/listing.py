"""Reads what `dynseq-bench list` prints."""

import re
from dataclasses import dataclass, field

PROBLEM = re.compile(r'== (?:Problem "(\w+)")?')
ENTRY = re.compile(r"  (\S+) +(.*)")
KEY = re.compile(r" {6}(\w+): (.*) \((.*?)(?:; (?:required|default (.*)))?\)")


@dataclass(frozen=True)
class Key:
    name: str
    help: str
    allowed: str
    default: str | None


@dataclass
class Entry:
    name: str
    description: str
    keys: list[Key] = field(default_factory=list)


class Listing:
    def __init__(self, printed: str) -> None:
        """The keys that follow a title belong to an entry without a name."""
        self._sections: list[tuple[str, str, list[Entry]]] = []
        problem = ""
        for line in printed.splitlines():
            if found := PROBLEM.match(line):
                problem = found[1] or ""
            elif found := KEY.fullmatch(line):
                key = Key(found[1], found[2], found[3], found[4])
                self._sections[-1][2][-1].keys.append(key)
            elif found := ENTRY.fullmatch(line):
                self._sections[-1][2].append(Entry(found[1], found[2]))
            elif line[:1].strip():
                self._sections.append((problem, line, [Entry("", "")]))

    def _under(self, title: str, problem: str | None) -> list[Entry]:
        titled = (each for each in self._sections if each[1].startswith(title))
        found = [each for task, _, entries in titled if problem in (None, task) for each in entries]
        if not found:
            raise LookupError(f"dynseq-bench list has no section {title}")
        return found

    def entries(self, title: str, problem: str | None = None) -> list[Entry]:
        return [each for each in self._under(title, problem) if each.name]

    def keys(self, title: str, problem: str | None = None) -> list[Key]:
        return [key for each in self._under(title, problem) for key in each.keys]
