"""A structure that goes wrong gets its status, and costs only its own cells."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from conftest import Run

WORKLOADS = [
    {"name": "edit", "mix": {"insert": 1}, "operations": 100, "state": "built"},
    {"name": "rank", "mix": {"rank": 1}, "operations": 100, "state": "built"},
]
FIGURES = ["ns_per_op", "bits_per_symbol", "max_ns", "checksum"]


def faulty(fault):
    return {"name": "planted", "params": {"fault": fault}}


@pytest.mark.parametrize(
    "fault, statuses, message",
    [
        ("rank", ["ok", "wrong"], "operation 69, rank("),
        ("content", ["wrong", "ok"], "final content is wrong somewhere in [0, 3100)"),
        ("length", ["wrong", "wrong"], "final length"),
        ("crash", ["crashed", "ok"], "Segmentation fault); it printed: last words"),
        ("throw", ["crashed", "ok"], "threw an exception: planted"),
        ("exit", ["crashed", "ok"], "exited with status 0"),
        ("hang", ["timeout", "ok"], "time_limit_s"),
        ("hungry", ["out-of-memory", "ok"], "memory_limit_mb, 32 MiB"),
        ("crash-building", ["crashed", "crashed"], "while building"),
        ("hang-building", ["timeout", "timeout"], "while building"),
        ("hungry-building", ["out-of-memory", "out-of-memory"], "while building"),
    ],
)
def test_a_fault_gets_its_status_while_the_others_finish(planted, fault, statuses, message):
    run = planted.run(
        status=1,
        structures=["tuned", faulty(fault), "naive"],
        workloads=WORKLOADS,
        time_limit_s=2 if "hang" in fault else 60,
        memory_limit_mb=32,
    )
    assert [row["status"] for row in run.rows if row["structure"] == "planted"] == statuses
    assert [row["status"] for row in run.rows if row["structure"] != "planted"] == ["ok"] * 4
    for row in run.rows:
        assert all(bool(row[name]) == (row["status"] == "ok") for name in FIGURES)
        assert (message in row["message"]) == (row["status"] != "ok")
    assert message in run.process.stdout


def test_a_process_killed_while_it_waits_costs_one_cell(planted):
    def children(pid):
        return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()

    suite = planted.suite(
        structures=["tuned", faulty("pause")], workloads=WORKLOADS, repetitions=30
    )
    out = planted.folder / "out"
    with subprocess.Popen(
        planted.command("run", suite, "--out", out), stderr=subprocess.DEVNULL
    ) as process:
        while len(holders := children(process.pid)) < 2 or not (waiting := children(holders[0])):
            time.sleep(0.01)
        os.kill(int(waiting[0]), signal.SIGKILL)
    rows = Run(process, out).rows
    assert [row["status"] for row in rows[1:]] == ["ok"] * 3
    assert all(row[name] for row in rows[1:] for name in FIGURES)


def test_wrong_content_is_found_far_into_a_long_string(planted):
    run = planted.run(
        status=1,
        structures=[faulty("content")],
        inputs=[{"generator": "bits", "n": 600_000}],
        workloads=[WORKLOADS[0] | {"positions": "back"}],
    )
    assert "wrong somewhere in [598016, 600100)" in run.rows[0]["message"]


def test_a_killed_run_keeps_its_finished_cells_and_leaves_no_process(planted, monkeypatch):
    log = planted.folder / "log"
    monkeypatch.setenv("PLANTED_LOG", str(log))
    suite = planted.suite(structures=[faulty("hang")], workloads=WORKLOADS[::-1])
    out = planted.folder / "out"
    process = subprocess.Popen(planted.command("run", suite, "--out", out), stderr=subprocess.PIPE)
    while not log.exists():
        assert process.poll() is None
        time.sleep(0.02)

    second = planted("run", suite, "--out", out, "--overwrite")
    assert second.returncode == 2 and "another run is writing" in second.stderr

    os.kill(process.pid, signal.SIGKILL)
    process.communicate()
    assert ",rank,ok," in (out / "results.csv").read_text()
    assert '"complete":false' in (out / "results.json").read_text()
    for _ in range(
        200
    ):  # the structures' processes hold the folder's lock for as long as they live
        if planted("run", planted.suite(), "--out", out, "--overwrite").returncode == 0:
            return
        time.sleep(0.05)
    pytest.fail("a child process outlived the run")
