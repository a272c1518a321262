"""dynseq-slurm against a real one-node Slurm, which the test starts on loopback."""

import contextlib
import getpass
import json
import os
import socket
import subprocess
import time

import pytest

from conftest import BUILD
from support.plugins import c_plugin


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)


@pytest.fixture
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("slurm")
    host, user = socket.gethostname().split(".")[0], getpass.getuser()
    (home / "key").write_bytes(os.urandom(64))
    (home / "key").chmod(0o600)
    slurm = BUILD / "unpacked" / "usr"  # by run_all.sh
    (plugins,) = slurm.glob("lib/*/slurm-wlm")
    settings = {
        "ClusterName": "test",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmUser": user,
        "SlurmdUser": user,
        "SlurmctldPort": free_port(),
        "SlurmdPort": free_port(),
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "AuthInfo": f"socket={home}/munge",
        "PluginDir": plugins,
        "MpiDefault": "none",
        "MailProg": "/bin/true",
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "StateSaveLocation": home,
        "SlurmdSpoolDir": home,
        "SlurmctldPidFile": home / "ctld.pid",
        "SlurmdPidFile": home / "d.pid",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "SlurmdParameters": "config_overrides",
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=1",
        "PartitionName": "all Nodes=ALL Default=YES",
    }
    (home / "slurm.conf").write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    env = os.environ | {
        "SLURM_CONF": str(home / "slurm.conf"),
        "PATH": f"{slurm}/sbin:{slurm}/bin:{os.environ['PATH']}",
        "LD_LIBRARY_PATH": f"{plugins}:{plugins.parent}",
    }

    def ask(*command):
        return subprocess.run(command, env=env, capture_output=True, text=True).stdout.strip()

    with contextlib.ExitStack() as stack, open(home / "log", "w") as log:

        def start(*command):
            daemon = stack.enter_context(subprocess.Popen(command, env=env, stdout=log, stderr=log))
            stack.callback(daemon.terminate)

        start(
            "munged",
            "--foreground",
            "--force",
            f"--socket={home}/munge",
            f"--key-file={home}/key",
            f"--pid-file={home}/munge.pid",
            f"--seed-file={home}/seed",
        )
        wait_until((home / "munge").exists, "munged")
        start("slurmctld-wlm", "-D")
        start("slurmd-wlm", "-D", "-N", host, "-d", slurm / "sbin" / "slurmstepd-wlm")
        wait_until(lambda: ask("sinfo", "-h", "-o", "%t") == "idle", "the node")
        yield env, ask


@pytest.mark.full
def test_an_array_and_its_merge_give_the_single_run(bench, root, cluster):
    env, ask = cluster
    whole = bench.run(inputs=[{"generator": "bits", "n": [100, 200]}], measure=["space"])
    out = bench.folder / "with $pace's"
    subprocess.run(
        [
            root / "scripts" / "dynseq-slurm",
            bench.folder / "suite.json",
            "--out",
            out,
            "--shards",
            "2",
        ],
        env=env | {"DYNSEQ_BENCH": str(bench.executable)},
        check=True,
    )
    wait_until(lambda: not ask("squeue", "-h"), "the jobs")
    logs = {path.name: path.read_text() for path in (out / "shards").glob("*.log")}
    assert (out / "report.html").exists(), logs
    merged = json.loads((out / "results.json").read_text())["cells"]
    assert [(c["id"], c["checksum"]) for c in merged] == [
        (c["id"], c["checksum"]) for c in whole.cells
    ]


@pytest.fixture
def submit(bench, root, monkeypatch):
    """A script stands for sbatch: it notes its options and the merge, and runs shard 0 at once."""
    (bench.folder / "sbatch").write_text(
        """#!/bin/bash
        echo "$*" >>asked; job=$(cat); echo 7
        if [[ $* == *dynseq-merge* ]]; then echo "$job" >merge; exit; fi
        cd out/shards && SLURM_ARRAY_TASK_ID=0 bash -c "$job" >&2"""
    )
    (bench.folder / "sbatch").chmod(0o755)
    monkeypatch.setenv("DYNSEQ_BENCH", str(bench.executable))
    monkeypatch.setenv("PATH", f"{bench.folder}:{os.environ['PATH']}")

    def run(options):
        command = [root / "scripts" / "dynseq-slurm", "suite.json", "--out", "out"]
        command += options.split()
        return subprocess.run(command, cwd=bench.folder, capture_output=True, text=True)

    return run


def test_options_of_the_array_stay_with_it_and_relative_flags_hold(bench, submit, monkeypatch):
    (bench.folder / "own").mkdir()
    (bench.folder / "own" / "own.h").write_text("")
    plugin = c_plugin(bench, ("<string.h>", "<string.h>\n#include <own.h>"))
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "-Iown")
    bench.suite(structures=["c-array"])
    options = "--array=0-1%1 -d afterok:5 --time 9"
    assert submit(f"--shards 2 --plugin {plugin} -- {options}").returncode == 0
    array, merge = (bench.folder / "asked").read_text().splitlines()
    assert array.endswith(options) and merge.endswith("merge.log --time 9")
    assert (bench.folder / "out" / "shards" / "0" / "results.json").exists()
    sets = {path.name for path in (bench.folder / "out" / "modules").iterdir()}
    assert "native" not in sets and sets


def test_a_folder_with_another_run_is_refused_before_anything_is_queued(bench, submit):
    record = (run := bench.run()).record
    refused = submit("--shards 1")
    assert refused.returncode == 2 and "holds another run" in refused.stderr
    assert run.record == record and not (bench.folder / "asked").exists()


def test_shards_go_on_after_a_commit_that_changes_none_of_their_code(bench, submit):
    bench.suite()
    assert submit("--shards 1").returncode == 0
    shard = bench.folder / "out" / "shards" / "0" / "results.json"
    record = json.loads(shard.read_text())
    record["context"]["build"]["commit"] = "earlier"
    shard.write_text(json.dumps(record))
    assert bench("modules", "suite.json", "--out", "out", "--shard", "0/1").returncode == 0


def test_old_shards_are_not_resumed_after_the_plugin_has_changed(bench, submit):
    bench.suite(structures=["c-array"])
    options = f"--shards 1 --plugin {c_plugin(bench)}"
    assert [submit(options).returncode for _ in range(2)] == [0, 0]
    assert "the number of shards" in submit(options + " --shards 2").stderr
    c_plugin(bench, ("malloc(length + 1)", "malloc(length + 9)"))
    assert "differs in the code of" in submit(options).stderr
