"""Paired ratios, the rounds that narrow them, and the summary. No assertion rests on a speed."""

import json
import re
import statistics

import pytest

from conftest import SMALL_SUITE

THREE = ["tuned", {"name": "dyn-wm", "params": {"leaf_bits": [256, 8192]}}]


@pytest.mark.parametrize(
    "changes, index",
    [({}, 0), ({"reference": "dyn-wm"}, 1), ({"reference": "dyn-wm(leaf_bits=8192)"}, 2)],
)
def test_a_ratio_is_the_median_of_the_rounds_pairs(bench, changes, index):
    run = bench.run(structures=THREE, repetitions=6, measure=["time"], **changes)
    reference = run.cells[index]["time"]["samples"]
    for cell, row in zip(run.cells, run.rows):
        pairs = [ns / other for ns, other in zip(cell["time"]["samples"], reference, strict=True)]
        found = [float(row[name]) for name in ("ratio_low", "ratio", "ratio_high")]
        wider = 1 if cell == run.cells[index] else 1 + cell["time"]["drift"]
        ends = [min(pairs) / wider, statistics.median(pairs), max(pairs) * wider]
        assert found == pytest.approx(ends) and len(pairs) == 6 and cell["time"]["drift"] >= 0.03
    assert "ratio to the reference" in (run.folder / "tables.txt").read_text()


def test_a_reference_must_be_in_the_suite_and_have_run(bench):
    assert "Choose from tuned" in bench.run(reference="naive", status=2).process.stderr
    run = bench.run(structures=["sdsl-bv", "tuned", "naive"])
    rows = run.rows
    assert "Unsupported: sdsl-bv: needs sigma <= 2" in run.process.stdout
    assert rows[1]["ns_per_op"] and [row["ratio"] for row in rows] == [""] * 3


def test_rounds_go_on_until_the_precision_is_reached(bench):
    time = bench.run(structures=THREE, precision=1, seconds_per_cell=100).cells[1]["time"]
    assert len(time["samples"]) >= 12
    assert time["ratio_high"] <= 2 * time["ratio"] * (1 + time["drift"])


def test_a_cell_that_runs_out_of_time_stops(bench):
    run = bench.run(structures=THREE, precision=0.0001, seconds_per_cell=0)
    assert [len(cell["time"]["samples"]) for cell in run.cells] == [2] * 3


@pytest.mark.parametrize(
    "core, verdicts",
    [([1] * 24, ["met", "met", "MISSED"]), ([1] * 12 + [1.5] * 12, ["met", "unclear", "unclear"])],
)
def test_leads_and_targets_allow_for_an_unsteady_machine(bench, core, verdicts):
    """In each round, the second structure takes 1.1 times as long as the first."""
    target = {"cells": "^tuned", "figure": "ns_per_op", "than": "naive"}
    targets = [target | {"times_better": each} for each in (0.9, 1.05, 1.2)]
    run = bench.run(structures=["tuned", "naive"], measure=["time"], targets=targets)
    record = run.record
    for cell, ns in zip(record["cells"], (100, 110)):
        cell["time"] |= {"samples": [ns] * 24, "drift": 0}
        cell["time"]["calibration"]["core"] = core
        cell["time"]["cpu_samples"] = [ns] * 24
    (run.folder / "results.json").write_text(json.dumps(record))
    printed = bench("merge", "out", "--out", "judged").stdout
    tables = (bench.folder / "judged" / "tables.txt").read_text()
    assert re.findall(r">= [\d.]+x +(\w+)", tables) == verdicts
    said = "cannot tell which" if "unclear" in verdicts else "fastest at rank, 1.10 times as fast"
    assert said in printed and f"Targets: {verdicts.count('met')} of 3 met" in printed


def test_precision_is_the_default_and_the_option_fixes_the_rounds(bench):
    suite = {key: value for key, value in SMALL_SUITE.items() if key != "repetitions"}
    (bench.folder / "plain.json").write_text(json.dumps(suite | {"seconds_per_cell": 0.1}))

    def time(out, *options):
        assert bench("run", "plain.json", "--out", out, *options).returncode == 0
        return json.loads((bench.folder / out / "results.json").read_text())["cells"][0]["time"]

    assert time("default")["precision"] == 0.03
    assert len(time("fixed", "--repetitions", "3")["samples"]) == 3


def test_a_pass_that_the_clock_dominates_has_no_time(simulated):
    run = simulated.run(
        structures=[{"name": "known-chain", "params": {"steps": 2}}],
        workloads=[{"mix": {"access": 1}, "operations": [1, 100]}],
        inputs=[{"generator": "uniform", "n": 99, "sigma": 1}],
    )
    short, long = run.cells
    assert "time" not in short and 'Raise "operations"' in short["message"]
    assert "Note: known-chain" in run.process.stdout
    assert run.rows[0]["bits_per_symbol"]
    assert (long["time"]["ns_per_op"], long["time"]["fixed_ns"]) == (2, 40)


def test_a_structure_that_allows_one_instance_is_timed_without_a_rehearsal(planted):
    (cell,) = planted.run(
        structures=["global"], workloads=[{"mix": {"erase": 1}, "operations": 99}]
    ).cells
    assert len(cell["time"]["samples"]) == 2 and "second instance" in cell["message"]
