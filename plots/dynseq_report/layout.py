"""Reads a layout, which lists figures and tables, and checks it against its schema."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema

from .keys import suggestion
from .request import ARRANGING, NoCells, Request
from .results import BadResults, Json, Run, as_list

SCHEMA: Json = json.loads(Path(__file__).with_name("layout_schema.json").read_text("utf-8"))
LISTS = {"figures": "figure", "tables": "table"}
SHOWN = ("y", "values", "labels")  # fields whose keys a new Request does not check
MOST_BYTES = 16 << 20


def validate(value: Any, kind: str, place: str) -> None:
    validator = jsonschema.Draft202012Validator({"$ref": f"#/$defs/{kind}", "$defs": SCHEMA})
    for error in validator.iter_errors(value):
        why, path = error.message[-300:], list(error.path)
        if error.validator == "additionalProperties":
            known = list(SCHEMA[kind]["properties"])
            path = [next(key for key in value if key not in known)]
            why = f"there is no such key. {suggestion(path[0], known)}"
        elif error.validator in ("anyOf", "pattern"):
            why = f"expected {error.schema['title']}, but found {json.dumps(error.instance)[:80]}."
        raise BadResults(f"{'.'.join(map(str, [place, *path]))}: {why}")


def check_limits(item: Json, place: str) -> None:
    for axis in "xy":
        low, high = item.get(f"{axis}_limits", (1, 2))
        is_log = item.get(f"{axis}_scale") == "log"
        if low + 1e-9 * abs(low) + 1e-50 >= high or is_log and low < 1e-50:
            why = "the limits must rise, and on a log scale lie above 0."
            raise BadResults(f"{place}.{axis}_limits: {why}")


def items_in(suite: Json, source: str) -> Iterator[tuple[str, str, Json]]:
    """Each item of a layout, or of a suite and its parts, as (its list, its place, the item).
    An item inherits its part's name and the titles."""
    names = set()
    parts = [each for each in as_list(suite.get("parts", [])) if isinstance(each, dict)]
    for at, holder in enumerate([suite, *parts], -1):
        start = f"{source}: " + (f"parts[{at}]." if at >= 0 else "")
        validate(holder.get("titles", {}), "titles", f"{start}titles")
        titles = suite.get("titles", {}) | holder.get("titles", {})
        in_part = {"part": holder["name"]} if holder is not suite and "name" in holder else {}
        for name, kind in LISTS.items():
            for index, item in enumerate(as_list(holder.get(name, []))):
                validate(item, kind, place := f"{start}{name}[{index}]")
                if (name, item["name"].lower()) in names:
                    raise BadResults(f'{place}.name: a second {kind} is called "{item["name"]}".')
                names.add((name, item["name"].lower()))
                check_limits(item, place)
                whole = {key: int(value) for key, value in item.items() if isinstance(value, float)}
                with_titles = {"titles": titles | item.get("titles", {})} if titles else {}
                yield name, place, in_part | item | whole | with_titles


def layout_in(suite: Json, source: str) -> Json:
    items = list(items_in(suite, source))
    return {name: [item for listed_in, _, item in items if listed_in == name] for name in LISTS}


def check_against(planned: Run, source: str) -> None:
    """Checks the layout before the run, as far as that is possible without figures."""
    suite = planned.record["suite"]
    is_whole = not planned.record.get("filter") and not planned.record.get("left_out")
    for _, place, item in items_in(suite, source):
        asked: Json = {}  # one key more each time, so that an error can name its key
        for key in filter(item.__contains__, ("part", "cells", "relative_to", *ARRANGING, *SHOWN)):
            asked[key] = item[key]
            try:
                request = Request(planned, asked)
                if key in SHOWN:
                    request.keys(key)
            except BadResults as error:
                if is_whole or key == "cells" and not isinstance(error, NoCells):
                    raise BadResults(f"{place}.{key}: {error}")


def without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    whole = dict(pairs)
    if len(whole) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f'the key "{next(n for n in names if names.count(n) > 1)}" is repeated')
    return whole


def read_json(path: Path) -> Any:
    """Reads JSON as suites are read: with comments, trailing commas, a byte-order mark, UTF-16."""
    with open(path, "rb") as file:
        content = file.read(MOST_BYTES + 1)
    try:
        if len(content) > MOST_BYTES:
            raise ValueError(f"it has more than {MOST_BYTES >> 20} MiB")
        text = re.sub("\r\n?", "\n", content.decode(json.detect_encoding(content)))
        if not text.strip():
            raise ValueError("it is empty")
        for dropped in (r"//[^\n]*|/\*.*?(?:\*/|\Z)", r",(?=\s*[]}])"):
            pattern = r'("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)|' + dropped
            text = re.sub(pattern, lambda m: m[1] or re.sub("[^\n]", " ", m[0]), text, flags=re.S)
        whole = json.loads(text, object_pairs_hook=without_repeats)
        json.dumps(whole, ensure_ascii=False, allow_nan=False).encode()  # no NaN or half a letter
        return whole
    except (ValueError, RecursionError) as error:
        raise BadResults(f"{path} is not valid JSON: {error}.")


def read_layout(path: Path) -> Json:
    """Reads a layout file, or the layout of a whole suite."""
    whole = read_json(path)
    if not isinstance(whole, dict):
        raise BadResults(f'{path}: a layout is an object with "figures" or "tables".')
    allowed = ["$schema", "description", "titles", *LISTS]
    for key in () if whole.keys() & {"parts", "inputs"} else whole:
        if key not in allowed:
            raise BadResults(f'{path}: there is no key "{key}". {suggestion(key, allowed)}')
    layout = layout_in(whole, str(path))
    if not any(layout.values()) and "titles" not in whole:
        raise BadResults(f'{path} has no "figures", "tables" or "titles".')
    return layout | {"titles": whole.get("titles", {})}


def as_text(layout: Json) -> str:
    """The layout as JSON, with one item on each line."""
    lists = (
        f'  "{name}": [\n'
        + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in layout[name])
        + "\n  ]"
        for name in LISTS
    )
    return "{\n" + ",\n".join(lists) + "\n}\n"
