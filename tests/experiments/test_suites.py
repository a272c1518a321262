"""The bundled suites, the schema, and the keys that shape a run."""

import json
import re

import jsonschema
import pytest

from conftest import ROOT, SMALL_SUITE

SUITES = sorted((ROOT / "workloads" / "suites").rglob("*.json"))
SCHEMA = json.loads((ROOT / "docs" / "suite.schema.json").read_text())


def is_valid(suite):
    return jsonschema.Draft202012Validator(SCHEMA).is_valid(suite)


def test_the_published_schema_is_the_parsers(bench):
    assert (
        json.loads(bench("schema").stdout) == SCHEMA
    ), "run: dynseq-bench schema > docs/suite.schema.json"


@pytest.mark.parametrize("path", SUITES, ids=lambda path: path.stem)
def test_bundled_suites_are_valid(bench, path):
    assert is_valid(json.loads(path.read_text()))
    assert bench("plan", path.stem).returncode == 0


def test_no_two_bundled_suites_have_one_name():
    assert len({path.name for path in SUITES}) == len(SUITES) >= 30


@pytest.mark.parametrize(
    "changes, valid",
    [
        ({"inputs": {"generator": "runs", "n": "2^10", "sigma": 1e3, "mean_run": [2, 3.5]}}, True),
        ({"$schema": "x", "measure": "work", "exclude": ["nothing"]}, True),
        ({"inputs": [{"generator": "zipf", "n": 5}]}, False),
        ({"inputs": [{"generator": "bits", "n": 5, "density": 2}]}, False),
        ({"inputs": [{"generator": "bits", "n": "five"}]}, False),
        ({"workloads": [{"mix": {"rank": 1, "sum": 1}}]}, False),
        ({"workloads": [{"kind": "build", "operations": 5}]}, False),
        ({"targets": [{"cells": "x", "figure": "speed", "at_most": 1}]}, False),
        ({"repetitions": [1, 2]}, False),
        ({"structures": []}, False),
        ({"seeds": 1}, False),
    ],
)
def test_schema_and_parser_agree(bench, changes, valid):
    assert is_valid(SMALL_SUITE | changes) == valid
    assert bench("plan", bench.suite(**changes)).returncode == (0 if valid else 2)


def planned(bench, part):
    (bench.folder / "part.json").write_text(json.dumps(part))
    lines = bench("plan", "part.json").stdout.splitlines()[:-1]
    return [line.split("  ")[0] for line in lines if not line.startswith("read ")]


def input_and_workload(cell):
    return cell.split("/")[1], cell.split("/")[-1]


@pytest.mark.parametrize(
    "path", [each for each in SUITES if '"than"' in each.read_text()], ids=lambda path: path.stem
)
def test_a_target_races_every_rival_that_can_do_the_work(bench, path):
    """Each registered structure that `than` matches is planned beside each cell of the target, or
    on a short form of its input."""
    suite = json.loads(path.read_text())
    parts = [each for each in suite.get("parts", [suite]) if isinstance(each, dict)]
    short = [each for each in parts if each.get("name", "").endswith(" in small")]
    if path.stem == "targets-speed":
        short.append(json.loads(path.with_stem("targets-least").read_text()))
    tried = [cell for part in short for cell in planned(bench, part)]
    listed = bench("list").stdout.split("== Problem")
    for part in parts:
        targets = [each for each in part.get("targets", []) if "than" in each]
        cells = planned(bench, part) if targets else []
        for target in targets:
            (section,) = (each for each in listed if f"  {cells[0].split('/')[0]} " in each)
            names = re.findall(r"^  (\S+) ", section, re.M)
            rivals = [name for name in names if re.search(target["than"], name)]
            for cell in (each for each in cells if re.search(target["cells"], each)):
                beside = [each for each in cells if each.endswith(cell[cell.index("/") :])]
                beside += [e for e in tried if input_and_workload(e) == input_and_workload(cell)]
                raced = {re.split("[(/]", each)[0] for each in beside}
                assert rivals and raced >= set(rivals), cell


def test_targets_are_judged_against_the_best_rival(bench):
    targets = [
        {"cells": "^tuned/", "figure": "bits_per_symbol", "at_most": 1},
        {
            "cells": "^tuned/",
            "figure": "bits_per_symbol",
            "times_better": 2,
            "than": "he-munro|wavelet",
        },
    ]
    run = bench.run(
        structures=["tuned", "he-munro", "binary-wavelet"], targets=targets, measure=["space"]
    )
    ours, *rivals = (cell["space"]["bits_per_symbol"] for cell in run.cells)
    absolute, relative = run.record["targets"]
    assert (absolute["measured"], absolute["met"]) == (
        ours,
        False,
    ) and "1 of 2 met.\nMISSED: tuned/" in run.process.stdout
    assert (relative["measured"], relative["met"]) == (min(rivals) / ours, True)


def test_an_optional_input_is_left_out_and_named(bench):
    inputs = [{"file": "gone.txt", "optional": True}, {"generator": "bits", "n": [9, 10]}]
    run = bench.run(inputs=inputs, exclude=["n=9/"])
    assert len(run.cells) == 1 and "gone.txt" in run.process.stdout


def test_a_suite_means_the_same_as_a_part(bench):
    target = {"cells": "^tuned/", "figure": "bits_per_symbol", "at_most": 1000}
    alone = bench.run(name="own", structures=["tuned", "naive"], exclude="^naive/", targets=target)
    (bench.folder / "whole.json").write_text('{"parts": ["suite.json"]}')
    assert bench("run", "whole.json", "--out", "whole", "--filter", "^own:").returncode == 0
    whole = json.loads((bench.folder / "whole" / "results.json").read_text())
    assert [cell["id"] for cell in whole["cells"]] == ["own:" + alone.cells[0]["id"]]
    assert [target["met"] for target in whole["targets"]] == [True]


def test_a_batch_gives_the_answers_of_single_queries(bench):
    workloads = [
        {"mix": {op: 1}, "batch": [1, 64], "operations": 150} for op in ("access", "rank", "select")
    ]
    rows = bench.run(structures=["tuned", "naive"], workloads=workloads).rows
    assert len({row["checksum"] for row in rows}) == 3 and all(row["ns_per_op"] for row in rows)


def test_the_example_plugin_is_checked_and_measured(planted, root):
    process = planted(
        "run", root / "examples" / "chunked_string.json", "--out", "out", "--repetitions", "1"
    )
    assert process.returncode == 0 and "24 ok" in process.stdout
