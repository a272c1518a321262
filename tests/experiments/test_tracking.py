"""compare, ab and gate as commands. No verdict here depends on a clock."""

import json
import os
import subprocess

import pytest

from support.plugins import c_plugin


def timed(cell, ns, machine=1):
    """Twelve rounds near `ns`, on a machine that is so many times slower."""
    cell["time"]["samples"] = [machine * ns * (1 + 0.001 * step) for step in range(12)]
    cell["time"]["calibration"] = {"clock": [1] * 12, "core": [machine] * 12, "memory": [1] * 12}


def edited(run, name, change):
    """A copy of the run with fixed times, after `change` on its record."""
    record = run.record
    for cell in record["cells"]:
        timed(cell, 100)
        cell["latency"] |= {"max_ns": 1000, "max_ns_high": 1100, "p50_ns": 99, "p50_ns_high": 99}
        cell["latency"]["calibration"] = {"clock": 1, "core": 1, "memory": 1}
    change(record)
    folder = run.folder.parent / name
    folder.mkdir()
    (folder / "results.json").write_text(json.dumps(record))
    return folder


def slower(record):
    timed(record["cells"][0], 150)


def of_the_first_method(record):
    slower(record)
    del record["method"]


def elsewhere(record):
    slower(record)
    record["context"]["machine"]["cpu"] = "another"


def more_resident(added):
    def change(record):
        record["cells"][0]["space"]["resident_bytes"] += added

    return change


def with_field(part, **fields):
    return lambda record: record["cells"][0][part].update(fields)


@pytest.mark.parametrize(
    "change, options, status, verdict",
    [
        (lambda record: None, [], 0, "same"),
        (slower, [], 1, "worse"),
        (slower, ["--time-threshold", "60"], 0, "same"),
        (elsewhere, [], 3, "same"),
        (of_the_first_method, [], 3, "same"),
        (lambda record: timed(record["cells"][0], 100, machine=1.6), [], 3, "inconclusive"),
        (lambda record: timed(record["cells"][0], 120), [], 1, "worse"),
        (lambda record: record["cells"][0]["time"].pop("calibration"), [], 3, "inconclusive"),
        (with_field("latency", p50_ns=200, p50_ns_high=200), [], 1, "worse"),
        (with_field("time", samples=[60, 100, 200]), [], 3, "inconclusive"),
        (with_field("time", samples=[49, 50, 50, 51]), [], 0, "better"),
        (with_field("space", bytes=10**9), [], 1, "worse"),
        (with_field("space", resident_bytes=10**9), [], 1, "worse"),
        (more_resident(60_000), [], 0, "same"),
        (with_field("latency", max_ns=9000, max_ns_high=9900), [], 1, "worse"),
        (lambda record: record["cells"][0]["work"]["words"].update(max=10**6), [], 1, "worse"),
        (lambda record: record["cells"][0].update(status="wrong"), [], 1, "worse"),
        (lambda record: record["cells"].clear(), [], 1, "worse"),
    ],
)
def test_compare(bench, change, options, status, verdict):
    run = bench.run(measure=["time", "space", "latency", "work"])
    old, new = edited(run, "old", lambda record: None), edited(run, "new", change)
    process = bench("compare", old, new, "--json", "c.json", "--markdown", "c.md", *options)
    comparison = json.loads((bench.folder / "c.json").read_text())
    assert (process.returncode, comparison["cells"][0]["verdict"]) == (status, verdict)
    assert ("not judged" in process.stdout) == (change in (elsewhere, of_the_first_method))
    assert ("No regression" in process.stdout) == (status == 0)
    assert ("**worse**" in (bench.folder / "c.md").read_text()) == (status == 1)


def time_rows(bench, change):
    run = bench.run(structures=["tuned", "naive"])
    old, new = edited(run, "old", lambda record: None), edited(run, "new", change)
    cells = json.loads(bench("compare", old, new, "--format", "json").stdout)["cells"]
    return [(cell["measures"][0]["verdict"], cell["measures"][0]["basis"]) for cell in cells]


def test_a_reference_shows_a_slowdown_through_the_machines_drift(bench):
    def change(record):
        timed(record["cells"][0], 100, machine=1.15)
        timed(record["cells"][1], 125, machine=1.15)

    assert time_rows(bench, change) == [("inconclusive", "calibration"), ("worse", "reference")]


def test_a_faster_reference_makes_no_other_cell_worse(bench):
    rows = time_rows(bench, lambda record: timed(record["cells"][0], 60))
    assert [verdict for verdict, _ in rows] == ["better", "same"]


def test_rounds_that_met_the_same_machine_are_compared(bench):
    def change(record):
        for cell, ns in zip(record["cells"], (120, 100)):
            timed(cell, ns)
            cell["time"]["samples"] += [1.7 * ns] * 30
            for name, step in (("clock", 1), ("core", 1.5), ("memory", 1.3)):
                cell["time"]["calibration"][name] += [step] * 30

    assert [verdict for verdict, _ in time_rows(bench, change)] == ["worse", "same"]


def test_compare_fails_when_it_can_judge_nothing(bench):
    process = bench("compare", bench.run(out="a").folder, bench.run(out="b", seed=2).folder)
    assert process.returncode == 1 and "Nothing could be judged" in process.stdout
    assert "No regression" not in process.stdout


def test_times_alone_of_the_first_method_cannot_be_judged(bench, root):
    record = json.loads((root / "tests" / "fixtures" / "results-1" / "results.json").read_text())
    for cell in record["cells"]:
        for measure in ("space", "work"):
            cell.pop(measure, None)
    (bench.folder / "times.json").write_text(json.dumps(record))
    process = bench("compare", "times.json", "times.json")
    assert process.returncode == 1 and "Time is inconclusive" in process.stdout


def test_compare_names_a_measure_that_has_vanished(bench):
    old, new = bench.run(out="a"), bench.run("--measure", "space", out="b")
    process = bench("compare", old.folder, new.folder)
    assert process.returncode == 3 and 'The measure "time" has vanished' in process.stdout


def test_ab_says_when_it_could_not_tell(bench):
    """The one second allowed ends within the first round, and one round gives no interval."""
    sleeps = ("    array* self = malloc", "usleep(600000); array* self = malloc")
    plugin = c_plugin(bench, ("<string.h>", "<string.h>\n#include <unistd.h>"), sleeps)
    suite = bench.suite(structures=["c-array"], measure=["time", "space"])
    process = bench("ab", plugin, plugin, "--suite", suite, "--seconds", "1")
    assert process.returncode == 3 and "Could not tell" in process.stdout
    assert "No regression" not in process.stdout


def test_an_interval_that_says_nothing_is_not_shown(bench):
    rows = with_field("time", samples=[1, 10**6])
    old, new = (edited(bench.run(out="run" + name), name, rows) for name in ("old", "new"))
    (cell,) = json.loads(bench("compare", old, new, "--format", "json").stdout)["cells"]
    assert cell["measures"][0]["verdict"] == "inconclusive" and "high" not in cell["measures"][0]


@pytest.mark.parametrize("name", ["results-1", "results-1-paired"])
def test_a_released_result_folder_opens(bench, root, name):
    fixture = root / "tests" / "fixtures" / name
    process = bench("compare", fixture, fixture, "--format", "json")
    assert len(json.loads(process.stdout)["cells"]) == 8 and process.returncode in (0, 3)
    assert bench("merge", fixture, "--out", "again").returncode == 0


def test_ab_builds_revisions_and_leaves_the_tree_alone(planted):
    """The repository's "build" makes a script that runs the planted executable."""

    def git(*arguments):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@invalid", *arguments]
        return subprocess.run(command, cwd=planted.folder, check=True, capture_output=True).stdout

    (planted.folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(mock NONE)\n"
        "add_custom_target(dynseq-bench)\nconfigure_file(script dynseq-bench COPYONLY)\n"
        "if(NOT DYNSEQ_KERNELS)\nmessage(FATAL_ERROR \"not the harness's flags\")\nendif()\n"
    )
    git("init", "-q")
    for kind in ("none", "space"):
        script = planted.folder / "script"
        script.write_text(
            f'#!/bin/sh\nPLANTED_REGRESSION={kind} exec "{planted.executable}" "$@"\n'
        )
        script.chmod(0o755)
        git("add", "-A")
        git("commit", "-qm", kind)
    script.write_text("uncommitted")
    suite = regression_suite(planted, measure=["time", "space"])
    before = git("status", "--porcelain"), git("rev-parse", "HEAD")
    options = ["--suite", suite, "--format", "json", "--seconds", "2"]
    process = planted("ab", "HEAD~", "HEAD", *options)
    verdicts = {
        row["measure"]: row["verdict"] for row in json.loads(process.stdout)["cells"][0]["measures"]
    }
    assert process.returncode == 1 and verdicts["space"] == "worse"
    assert (git("status", "--porcelain"), git("rev-parse", "HEAD")) == before

    # A shallow clone, as in CI, in which only a remote-tracking branch holds the old commit.
    git("branch", "base", "HEAD~")
    git("clone", "-q", "--depth=1", "--no-single-branch", f"file://{planted.folder}", "shallow")
    process = planted("ab", "origin/base", "HEAD", "--repository", "shallow", *options)
    assert process.returncode == 1, process.stderr
    assert planted("ab", "HEAD", "no-such", "--suite", suite).returncode == 2


def regression_suite(bench, **changes):
    return bench.suite(
        structures=["regressed"],
        inputs=[{"generator": "bits", "n": "2^20"}],
        workloads=[{"mix": {"rank": 1}, "operations": 8000}],
        **changes,
    )


def test_the_gate_catches_small_planted_changes(planted):
    gate = ["gate", regression_suite(planted), "--baseline", "baseline.json", "--format", "json"]
    assert planted(*gate, "--accept").returncode == 0

    def worse(kind):
        process = planted(*gate, env=os.environ | {"PLANTED_REGRESSION": kind})
        rows = json.loads(process.stdout)["cells"][0]["measures"]
        found = [row["measure"] for row in rows if row["verdict"] == "worse"]
        assert process.returncode == bool(found)
        return found

    assert worse("none") == []
    assert worse("instructions") == ["instructions"]
    assert worse("space") == ["space", "peak space"]
    assert worse("pause") == ["instructions, longest stretch"]


@pytest.mark.parametrize(
    "old, new, changes, cause",
    [
        ('"compiler":"', '"compiler":"another ', {}, "differ in compiler"),
        ('"flags":"', '"flags":"-O0 ', {}, "differ in flags"),
        ('"method":3,', "", {}, "earlier method"),
        ("", "", {"seed": 2}, "another input or trace"),
        ("", "", {"structures": ["tuned", "naive"]}, "new, and ok"),
    ],
)
def test_the_gate_fails_unless_it_has_judged_everything(bench, old, new, changes, cause):
    assert bench("gate", bench.suite(), "--baseline", "baseline.json", "--accept").returncode == 0
    baseline = bench.folder / "baseline.json"
    baseline.write_text(baseline.read_text().replace(old, new))
    process = bench("gate", bench.suite(**changes), "--baseline", baseline)
    assert process.returncode == 1 and "No regression" not in process.stdout
    assert cause in process.stdout and "--accept" in process.stdout
