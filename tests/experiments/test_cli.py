"""The commands, their messages and their files."""

import json
import os
import pty
import re
import statistics
import subprocess

import pytest

COLUMNS = (
    "structure params input n sigma h0 workload status ns_per_op ns_per_op_low ns_per_op_high "
    "bits_per_symbol peak_bits_per_symbol p50_ns p99_ns p9999_ns max_ns raw_max_ns checksum message"
).split()
BITS = {"name": "b", "generator": "bits", "n": 9}


@pytest.mark.parametrize("command", [[], ["list"], ["plan"], ["run"]])
def test_help(bench, command):
    process = bench(*command, "--help")
    assert process.returncode == 0 and "Usage:" in process.stdout


@pytest.mark.parametrize(
    "arguments",
    [[], ["walk"], ["run", "suite.json"], ["plan"], ["plan", "gone.json"], ["plan", "."]],
)
def test_bad_usage_exits_with_2(bench, arguments):
    process = bench(*arguments)
    assert process.returncode == 2 and process.stderr and not process.stdout


def kernels_for(flags):
    """The best kernels that the flags allow, by the macros that the compiler defines."""
    command = ["c++", *flags.split(), "-dM", "-E", "-x", "c++", "/dev/null"]
    macros = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    needs = {"avx512": "__AVX512VPOPCNTDQ__", "avx2": "__AVX2__", "portable": "__cplusplus"}
    return next(name for name, macro in needs.items() if macro in macros)


def test_list_shows_abilities_and_parameters(bench):
    text = bench("list").stdout
    assert re.search(r"sdsl-bv .*\n +access, rank, select; sigma <= 2\n", text)
    assert all(word in text for word in ["leaf_bits", "markov", "sawtooth", "english"])


def test_plan_lists_cells_and_what_is_unsupported(bench):
    suite = bench.suite(
        structures=["dyn-bv", "sdsl-wm"], workloads=[{"mix": {"rank": 1}}, {"kind": "drain"}]
    )
    *cells, last = bench("plan", suite).stdout.splitlines()
    assert re.fullmatch(r"4 cells: 1 to run, 3 unsupported\. .* take about \d s\.", last)
    assert cells == [
        "dyn-bv/zipf/n=3000/sigma=20/rank  unsupported: needs sigma <= 2",
        "sdsl-wm/zipf/n=3000/sigma=20/rank",
        "dyn-bv/zipf/n=3000/sigma=20/drain  unsupported: needs sigma <= 2",
        "sdsl-wm/zipf/n=3000/sigma=20/drain  unsupported: has no erase",
    ]
    assert bench("plan", suite, "--filter", "^sdsl.*rank").stdout.count("\n") == 2


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"structures": ["dyn-huf"]}, 'unknown structure "dyn-huf". Did you mean "dyn-huff"'),
        ({"structures": ["tuned", "tuned"]}, "structures[1]: tuned is listed twice"),
        ({"structures": [{"name": "naive", "params": {"x": 1}}]}, "structures[0].params.x"),
        ({"structures": [{"name": "dyn-wm", "params": {"leaf_bits": 9}}]}, "one of 256, 8192"),
        ({"repetitons": 3}, 'Did you mean "repetitions"'),
        ({"inputs": [BITS, BITS | {"density": 0.1}]}, "inputs[1]: a second input"),
        ({"workloads": ["rank", "updat"]}, 'workloads[1]: unknown workload "updat". Did you'),
        ({"inputs": [{"generator": "bits", "n": 9}, {"file": "gone"}]}, "there is no file"),
        ({"inputs": [{"file": "suite.json", "n": 10**6}]}, 'Lower "n"'),
        ({"inputs": [{"file": "suite.json", "format": "fasta"}]}, "where FASTA has"),
    ],
)
def test_bad_input_gets_one_message_before_anything_runs(bench, changes, message):
    run = bench.run(status=2, **changes)
    assert re.fullmatch(r"dynseq-bench: \S*suite.json:\d+: .*\n", run.process.stderr)
    assert message in run.process.stderr
    assert not run.folder.exists()


@pytest.mark.parametrize("pattern, message", [("(", "not a regular"), ("zzz", "matches no cell")])
def test_a_bad_filter_is_refused(bench, pattern, message):
    assert message in bench.run("--filter", pattern, status=2).process.stderr


def test_results_are_overwritten_only_on_request(bench):
    first = bench.run().record
    refused = bench.run(status=2, seed=5)
    assert "--overwrite" in refused.process.stderr and refused.record == first
    assert bench.run("--overwrite", seed=5).record["suite"]["seed"] == 5
    assert "as a folder" in bench.run(out="suite.json", status=2).process.stderr


def test_the_three_files_agree(bench):
    run = bench.run(repetitions=5, structures=["tuned", "dyn-bv"])
    record, (row, unsupported) = run.record, run.rows
    cell = record["cells"][0]
    assert record["format_version"] == 1 and record["complete"]
    assert record["context"]["build"]["kernels"] == kernels_for(record["context"]["build"]["flags"])
    assert {"sdsl", "DYNAMIC", "benchmark"} <= set(record["context"]["build"]["libraries"])
    assert set(COLUMNS) <= set(row)
    samples, wider = cell["time"]["samples"], (1 + cell["time"]["drift"]) ** 2
    assert float(row["ns_per_op"]) == pytest.approx(statistics.median(samples))
    assert float(row["ns_per_op_low"]) == pytest.approx(min(samples) / wider)
    assert unsupported["status"] == "unsupported" and unsupported["ns_per_op"] == ""
    runs = json.loads((run.folder / "benchmark.json").read_text())["benchmarks"]
    assert [r["real_time"] for r in runs] == pytest.approx(samples + [statistics.median(samples)])
    assert runs[0]["name"] == cell["id"] and runs[0]["iterations"] == 200
    (entry,) = json.loads((run.folder / "benchmark-medians.json").read_text())["benchmarks"]
    assert entry["name"] == cell["id"]
    assert entry["real_time"] == pytest.approx(statistics.median(samples))


def test_what_was_not_measured_is_empty(bench):
    build, drain = bench.run(workloads=[{"kind": "build"}, {"kind": "drain"}]).rows
    assert build["max_ns"] == "" and float(build["peak_bits_per_symbol"]) > 0
    assert drain["bits_per_symbol"] == "" and int(drain["bytes"]) > 0
    row = bench.run(out="space", measure=["space"]).rows[0]
    assert row["ns_per_op"] == row["p50_ns"] == "" and row["bits_per_symbol"] and row["checksum"]


def test_names_stay_text_in_the_csv(bench):
    names = ['a,"b"', "=1+1"]
    run = bench.run(inputs=[{"name": name, "generator": "bits", "n": 9} for name in names])
    assert [row["input"] for row in run.rows] == ['a,"b"', "'=1+1"]


def test_progress_is_plain_lines_unless_on_a_terminal(bench):
    plain = bench.run().process.stderr
    assert re.fullmatch(r"\[\d s, about 0 s left\] 1/1 cells: zipf.*\n", plain)
    master, slave = pty.openpty()
    command = bench.command("run", bench.suite(), "--out", bench.folder / "tty")
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=slave, check=True)
    shown = os.read(master, 1 << 16)
    assert b"\r\x1b[K" in shown and b"left]" in shown and b"\n" not in shown
