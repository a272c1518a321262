"""Tracking a plugin in a repository of its own, with the example's commands."""

import json
import os
import re
import subprocess

import pytest

from conftest import BUILD, ROOT
from support.plugins import own_repository

ONE_CELL = ["--plugin", "plugin.json", "--filter", "shift=3.*rank"]
SLOWER = "for (volatile int i = 0; i < 99; ++i) {}\n    uint64_t ones = self->before[i"


@pytest.fixture
def shell(bench):
    """Runs a line in the example's repository, which has one commit and a remote."""
    shorter = [("20000", "2000"), ("500", "50"), ("2^17", "2^14")]
    own_repository(bench, *(("suite.json", *each) for each in shorter))
    names = {f"GIT_{a}_{b}": "t" for a in ("AUTHOR", "COMMITTER") for b in ("NAME", "EMAIL")}

    def run(line, status=0):
        path = {"PATH": f"{BUILD}:{ROOT / 'plots'}:{os.environ['PATH']}"}
        done = subprocess.run(
            line,
            shell=True,
            cwd=bench.folder,
            env=os.environ | names | path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    run("git init -q -b main && git add . && git commit -qm first")
    run("git init -q --bare remote && git remote add origin ./remote")
    return run


def slow_down(bench):
    source = bench.folder / "bits.c"
    source.write_text(source.read_text().replace("uint64_t ones = self->before[i", SLOWER))


def test_the_examples_commands_track_a_regression(bench, shell, monkeypatch):
    monkeypatch.setenv("VALGRIND_OPTS", "--leak-check=full")
    workflow = (bench.folder / ".github" / "workflows" / "benchmark.yml").read_text()
    gate, ab, run, publish = re.findall(r"run: (dynseq-.*)", workflow)
    assert "--accept" in shell(gate, 2)
    shell(re.search(r"```sh\n(.*?)```", (bench.folder / "README.md").read_text(), re.S)[1])
    assert "No regression" in shell(gate)
    shell(f"{run} --repetitions 2 && {publish} && rm -r exact timed")

    slow_down(bench)
    shell("GIT_COMMITTER_DATE=2099-01-01T00:00 git commit -qam slower")
    slower = shell("git rev-parse HEAD")[:12]
    assert re.search(r"/rank +bits_ones_before +[\d.]+ +[\d.]+ +\+\d", shell(gate, 1))
    assert "Regression" in shell(f"{ab} --filter shift=3.*rank", 1)
    steps = shell(f"{run} --repetitions 2 && {publish}")
    assert re.search(slower + r": my-bits\(shift=3\)/.*/rank: instructions \+", steps)
    assert slower in shell("git -C remote show history:index.html")
    assert shell("git -C remote show history:history.jsonl").count("\n") == 4


def test_the_gate_fails_for_a_plugin_with_other_flags(bench, shell):
    gate = ["gate", "suite.json", "--baseline", "baseline.json", *ONE_CELL]
    assert bench(*gate, "--accept").returncode == 0
    shell("sed -i 's/-Wall/-Wall -O0/' plugin.json")
    process = bench(*gate)
    assert process.returncode == 1 and "flags have changed" in process.stdout


def test_ab_takes_a_revisions_own_headers_and_sources(bench, shell, monkeypatch):
    shell("mkdir lib && git mv bits.? lib && git commit -qm moved && git checkout -qb wide")
    shell("sed -i 's/length . 64 + 2/length/' lib/bits.c && git commit -qam wide")
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", f"-I{bench.folder}/lib lib/bits.c")
    options = "--suite suite.json --filter shift=3.*rank --seconds 1 --format json 2>/dev/null"
    for sides in ("main wide --plugin plugin.c", "main plugin.c"):
        comparison = json.loads(shell(f"dynseq-bench ab {sides} {options}", 1))
        verdicts = {row["measure"]: row["verdict"] for row in comparison["cells"][0]["measures"]}
        assert verdicts["space"] == "worse" and comparison["notes"] == []
        assert [comparison["old"], comparison["new"]] == shell("git rev-parse main wide").split()
    assert "name it with --plugin" in shell("dynseq-bench ab main wide", 2)
    shell("cp plugin.c new.c && git add new.c && git commit -qm new")
    assert "main has no file new.c" in shell("dynseq-bench ab main wide --plugin new.c", 2)


def test_each_placement_moves_the_code_and_the_heap(bench):
    shows = 'printf("%d %d\\n", (int)((size_t)bits_ones_before % 64), (int)((size_t)self % 4096));'
    own_repository(
        bench,
        ("plugin.c", "<stdlib.h>", "<stdlib.h>\n#include <stdio.h>"),
        ("plugin.c", "    return self;", shows + "return self;"),
    )
    asked = [{"cells": [], "measures": ["time"], "placement": each} for each in range(1, 5)]
    lines = "".join(json.dumps(each) + "\n" for each in asked + [{"next": True}])
    answers = bench("serve-ab", "suite.json", *ONE_CELL, input=lines).stdout.splitlines()
    printed = json.loads(answers[-1])["cells"][0]["printed"].splitlines()[1:]
    code, heap = zip(*map(str.split, printed))
    assert sorted(map(int, code)) == [0, 16, 32, 48] and len(set(heap)) == 4


def test_history_finds_no_step_where_the_input_changed(bench, shell):
    for commit, density in enumerate([0.5, 0.5, 0.001, 0.001]):
        inputs = [{"name": "mine", "generator": "bits", "n": 100000, "density": density}]
        bench.run("--overwrite", structures=["tuned-compressed"], inputs=inputs, measure=["space"])
        shell(f"dynseq-history add history.jsonl out --commit {commit}")
    entries = (bench.folder / "history.jsonl").read_text().splitlines()
    assert len({name for entry in entries for name in json.loads(entry)["cells"]}) == 1
    assert shell("dynseq-history plot history.jsonl --out page").startswith("The plots are")
