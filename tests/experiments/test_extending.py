"""Adding to a finished run, and the order in which a sweep is measured."""

import json
import shutil
import subprocess
import time

import pytest

from conftest import ROOT
from dynseq_report import results
from support.plugins import c_plugin

OLD = {
    "structures": ["tuned", "naive"],
    "inputs": [{"generator": "zipf", "n": [500, 900], "sigma": 9}],
    "measure": ["time", "space"],
}
NEW = OLD | {"structures": ["c-array", "tuned", "naive"]}


def measured(cells):
    """The cells without their comparisons to rivals, which an extension changes."""
    return [cell | {"time": cell["time"] | {"over": 0}} for cell in cells]


def test_a_release_s_interrupted_extension_opens_whole(bench):
    folder = ROOT / "tests" / "fixtures" / "results-1-extended"
    stored = json.loads((folder / "results.json").read_text())["cells"]
    noted = sum(map(json.loads, (folder / "journal.jsonl").read_text().splitlines()), [])
    whole = {cell["id"]: cell for cell in stored + noted}
    assert len(whole) > len(stored) and any("extension" in cell for cell in stored)
    assert bench("merge", folder, "--out", "out").returncode == 1  # its last cells were never run
    for run in map(results.load, (folder, bench.folder / "out")):
        assert {cell.record["id"] for cell in run.cells} == set(whole)
        for cell in run.cells:
            for key in ("time/samples", "time/ratio", "space", "checksum", "extension"):
                assert cell.get(key) == results.Cell(whole[cell.record["id"]]).get(key)
            assert {len(ratio) for ratio in cell.get("time/over").values()} == {3}


def test_only_new_cells_are_added_with_their_ratios(bench, planted):
    old = planted.run(**OLD).cells
    run = planted.run("--extend", **OLD | {"structures": ["array-cpp", "tuned", "naive"]})
    assert [cell["id"] for cell in run.cells] == run.record["planned"] and run.record["complete"]
    assert measured(cell for cell in run.cells if "extension" not in cell) == measured(old)
    (extension,) = run.record["extensions"]
    assert extension["context"]["build"]["executable"]
    for added, reference in (run.cells[:2], run.cells[3:5]):
        assert added["extension"] == 1 and added["time"]["reference"] == "tuned"
        pairs = zip(added["time"]["bridged_samples"], reference["time"]["samples"])
        ratios = sorted(time / other for time, other in pairs)
        assert ratios[0] * 0.999 <= added["time"]["ratio"] <= ratios[-1] * 1.001
    assert bench.run("--extend", **OLD).cells == run.cells


def test_an_interrupted_extension_goes_on(bench):
    old = bench.run(**OLD).cells
    stalls = 'while (length > 600 && getenv("STALL")) {} uint8_t* bytes = malloc'
    options = ["--extend", "--plugin", c_plugin(bench, ("uint8_t* bytes = malloc", stalls))]
    command = ["env", "STALL=1", *bench.command("run", bench.suite(**NEW), "--out", "out")]
    command += options
    with subprocess.Popen(command, cwd=bench.folder, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("["))
        while len(list(bench.folder.glob("out/groups/*.json"))) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert "--extend" in bench.run("--resume", *options[1:], status=2, **NEW).process.stderr
    cells = bench.run(*options, **NEW).cells
    assert [cell.get("extension") for cell in cells] == [1, None, None, 2, None, None]
    assert measured(cell for cell in cells if "extension" not in cell) == measured(old)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"seed": 2}, "the seed"),
        ({"workloads": [{"name": "rank", "mix": {"rank": 1}}]}, '"operations": 200'),
        ({"reference": "naive"}, 'its reference is "tuned"'),
        ({}, "cpu"),
    ],
)
def test_an_extension_that_would_not_compare_is_refused(bench, change, message):
    run = bench.run(**OLD)
    record = run.record
    record["context"]["machine"]["cpu"] += "" if change else " of another kind"
    (run.folder / "results.json").write_text(json.dumps(record))
    refused = bench.run("--extend", "--plugin", c_plugin(bench), status=2, **NEW | change)
    assert message in refused.process.stderr and run.record == record


@pytest.mark.parametrize("key", ["n", "operations"])
def test_the_points_of_a_sweep_take_turns(bench, key):
    """The plugin notes the process of its structure in each pass."""
    note = """static pid_t seen; FILE* log = seen == getpid() ? 0 : fopen("log", "a");
    if (log) { fprintf(log, "%d\\n", owner); fclose(log); seen = getpid(); }"""
    plugin = c_plugin(
        bench,
        ("<string.h>", "<string.h>\n#include <stdio.h>\n#include <unistd.h>\nstatic int owner;"),
        ("    array* self = malloc", "owner = getpid(); array* self = malloc"),
        ("uint64_t count = 0;", note + "uint64_t count = 0;"),
    )
    sizes = {"n": 500, "operations": 50} | {key: [100, 200, 300]}
    run = bench.run(
        *["--plugin", plugin],
        structures=["c-array"],
        inputs=[{"generator": "bits", "n": sizes["n"]}],
        workloads=[{"mix": {"rank": 1}, "operations": sizes["operations"]}],
        measure=["time"],
        repetitions=4,
    )
    passes = (bench.folder / "log").read_text().split()
    assert len(set(passes)) == 3 and passes == passes[:3] * 5
    assert [cell["id"] for cell in run.cells] == run.record["planned"]


def test_another_executable_finishes_an_interrupted_run(bench, planted):
    whole = bench.run(**OLD)
    record, names = whole.record, [cell["id"] for cell in whole.cells]
    cut = record | {"complete": False, "cells": record["cells"][:2]}
    (whole.folder / "results.json").write_text(json.dumps(cut))
    shutil.rmtree(whole.folder / "groups")
    planted.run("--resume", status=2, **OLD)
    finished = planted.run("--extend", **OLD)
    assert finished.record["complete"] and [cell["id"] for cell in finished.cells] == names
    assert [cell.get("extension") for cell in finished.cells] == [None, None, 1, 1]


def test_a_reference_whose_code_has_changed_is_no_bridge(bench):
    run = bench.run("--plugin", c_plugin(bench), structures=["c-array", "naive"])
    record = run.record
    slower = c_plugin(bench, ("uint64_t count = 0;", "volatile uint64_t count = 0;"))
    longer = ["c-array", "naive", "tuned"]
    refused = bench.run("--extend", "--plugin", slower, status=2, structures=longer)
    assert "the code of c-array has changed" in refused.process.stderr and run.record == record


def test_an_extension_keeps_the_length_that_the_run_chose(bench):
    steady = {"workloads": [{"mix": {"insert": 1, "erase": 1}}], "measure": ["space"]}
    bench.run(structures=["tuned", "he-munro"], **steady)
    cells = bench.run("--extend", structures=["tuned", "he-munro", "naive"], **steady).cells
    assert len(cells) == 3 and len({cell["checksum"] for cell in cells}) == 1
