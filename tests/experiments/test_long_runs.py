"""--resume, --shard and merge."""

import json
import resource
import signal
import subprocess

import pytest

SWEEP = {
    "structures": ["tuned", "naive"],
    "inputs": [{"generator": "zipf", "n": [500, 1000, 2000, 3000], "sigma": 9}],
    "workloads": [{"mix": {op: 1}, "operations": 300} for op in ("rank", "insert", "erase")],
}


def facts(run):
    return [(cell["id"], cell["status"], cell["checksum"]) for cell in run.cells]


def shard(bench, index, count=3, **changes):
    return bench.run("--shard", f"{index}/{count}", out=f"s{index}", **SWEEP | changes)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_resume_keeps_what_was_finished(bench, sent):
    command = bench.command("run", bench.suite(**SWEEP), "--out", bench.folder / "out")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        lines = [process.stderr.readline() for _ in range(3)]
        process.send_signal(sent)
    assert "] 6/24 cells" in lines[-1]
    (bench.folder / "out" / "groups" / "group-0.json.partial").write_text('[{"id": "cut sho')
    run = bench.run("--resume", **SWEEP)
    assert run.process.stderr.count("cells,") <= 9
    assert run.record["complete"] and facts(run) == facts(bench.run(out="whole", **SWEEP))
    assert bench.run("--resume", **SWEEP).cells == run.cells


def test_resume_after_a_full_disk(bench):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    process = bench("run", bench.suite(**SWEEP), "--out", "out", preexec_fn=limit)
    assert process.returncode == 2 and "--resume" in process.stderr
    run = bench.run("--resume", **SWEEP)
    assert len(run.cells) == 24 and run.process.stderr.count("cells,") < 12


def test_resume_refuses_another_suite_input_or_build(bench, planted):
    (bench.folder / "text").write_text("banana")
    suite = {"inputs": [{"file": "text"}]}
    kept = bench.run(**suite).cells
    assert "suite" in bench.run("--resume", status=2, seed=2, **suite).process.stderr
    assert "executable" in planted.run("--resume", status=2, **suite).process.stderr
    (bench.folder / "text").write_text("nabana")
    run = bench.run("--resume", status=2, **suite)
    assert "input_files" in run.process.stderr and run.cells == kept


@pytest.mark.parametrize("count", [3, 5, 14])
def test_shards_merge_into_the_single_run(bench, count):
    shards = [shard(bench, index, count) for index in range(count)]
    assert all(len(each.cells) % 2 == 0 for each in shards)
    assert bench("merge", *(each.folder for each in shards), "--out", "out").returncode == 0
    merged = json.loads((bench.folder / "out" / "results.json").read_text())
    whole = bench.run(out="whole", **SWEEP)
    assert [(c["id"], c["checksum"]) for c in merged["cells"]] == [f[::2] for f in facts(whole)]


def test_merge_reports_what_does_not_fit(bench):
    shards = [shard(bench, index) for index in range(3)]
    missing = bench("merge", "s0", "s1", "--out", "a")
    assert missing.returncode == 1 and shards[2].cells[0]["id"] in missing.stderr
    doubled = bench("merge", "s0", "s1", "s1", "s2", "--out", "b")
    assert doubled.returncode == 2 and "doubled" in doubled.stderr
    record = shards[1].record
    record["context"]["machine"]["cpu"] = "another"
    (shards[1].folder / "results.json").write_text(json.dumps(record))
    assert "another" in bench("merge", "s0", "s1", "s2", "--out", "c").stderr
    assert not (bench.folder / "c").exists()
    assert bench("merge", "s0", "s1", "s2", "--out", "c", "--mixed-hardware").returncode == 0
    mixed = json.loads((bench.folder / "c" / "results.json").read_text())
    assert len(mixed["machines"]) == 2 and {cell["machine"] for cell in mixed["cells"]} == {0, 1}
    shard(bench, 3, 4, seed=5)
    assert "differ in suite" in bench("merge", "s0", "s3", "--out", "d").stderr
