"""The bundled experiments, on short inputs: every structure of each runs and is right."""

import json

import pytest

from conftest import ROOT

SUITES = ROOT / "workloads" / "suites"
NAMES = ["table1", "sweep-n", "sweep-sigma", "entropy", "constants", "cspsi-d", "amortization"]
NAMES += ["update-share", "applications", "construction", "choices", "practice", "lemma-1"]
NAMES += ["short-strings", "sums"]


def shortened(entry, limits):
    """Each size that is a sweep keeps its number of values."""
    for key, most in limits.items():
        if isinstance(value := entry.get(key), list):
            entry[key] = [most >> step for step in range(min(len(value), 3))]
        elif value:
            entry[key] = most
    return entry


@pytest.mark.parametrize("name", NAMES)
def test_an_experiment_in_small(bench, name):
    suite = json.loads((SUITES / "paper" / f"{name}.json").read_text())
    for part in suite.get("parts", [suite]):
        for key in ("exclude", "targets", "precision"):
            part.pop(key, None)
        part["inputs"] = [shortened(each, {"n": 4096}) for each in part["inputs"]]
        limits = {"operations": 100, "prior_inserts": 100, "prior_updates": 100}
        part["workloads"] = [shortened(each, limits) for each in part["workloads"]]
    (bench.folder / "small.json").write_text(json.dumps(suite))
    process = bench("run", "small.json", "--out", "out", "--measure", "space", "--measure", "work")
    assert process.returncode == 0, process.stderr[-1000:]
    cells = json.loads((bench.folder / "out" / "results.json").read_text())["cells"]
    ran = {each["structure"] for each in cells if each["status"] == "ok"}
    assert ran == {each["structure"] for each in cells}
