"""Results get published, and opened in spreadsheets."""

import csv
import json
import os
import re
import subprocess

from conftest import ROOT
from support.plugins import c_plugin


def test_no_variable_and_no_absolute_path_is_kept(bench, monkeypatch):
    private = bench.folder / "private folder"
    for folder in (private / "a", private / "b"):
        folder.mkdir(parents=True)
        (folder / "text").write_text("banana" * 50)
    says = ("    array* self = malloc", "puts(__FILE__); array* self = malloc")
    source = c_plugin(bench, ("<string.h>", "<string.h>\n#include <stdio.h>"), says)
    flags = f'-O2 -DTOKEN=$TOKEN -D KEY=$TOKEN -frandom-seed=$TOKEN "-I{private}" "-L{private}"'
    (bench.folder / "mine.json").write_text(json.dumps({"sources": [source], "flags": flags}))
    monkeypatch.setenv("TOKEN", "hunter2")
    inputs = [
        {"file": [str(private / each / "text") for each in "ab"]},
        {"name": "all", "files": str(private / "*" / "text")},
        {"file": str(private / "absent"), "optional": True},
    ]
    plugin = ["--plugin", bench.folder / "mine.json"]
    run = bench.run(*plugin, structures=["c-array"], inputs=inputs)
    assert [cell["input"]["name"] for cell in run.cells] == ["a/text", "b/text", "all"]
    assert "-O2" in run.cells[0]["plugin_flags"] and "mine.c" in run.cells[0]["printed"]
    gate = bench("gate", "suite.json", *plugin, "--accept", "--baseline", "out/baseline.json")
    assert gate.returncode == 0, gate.stderr
    subprocess.run([ROOT / "plots" / "dynseq-report", run.folder], check=True)
    history = ["add", run.folder / "history.jsonl", run.folder, "--commit", "1"]
    subprocess.run([ROOT / "plots" / "dynseq-history", *history], check=True)
    for path in (each for each in run.folder.rglob("*") if each.is_file()):
        for secret in ("hunter2", "private", bench.folder.name, str(ROOT)):
            assert secret.encode() not in path.read_bytes(), path


def test_no_name_becomes_a_formula(bench):
    names = ["=1+1", " =1+1", "a;=1", "  @a", 'a; "+1', "a;b;-1"]
    inputs = [{"name": name, "generator": "bits", "n": 99} for name in names]
    run = bench.run(inputs=inputs, measure=["space"])
    subprocess.run([ROOT / "plots" / "dynseq-report", run.folder], check=True)
    for path in run.folder.rglob("*.csv"):
        for delimiter in ",;\t":
            with open(path, newline="") as file:
                fields = [each for row in csv.reader(file, delimiter=delimiter) for each in row]
            assert [each for each in fields if re.match(r'[\s"]*[-=+@]', each)] == [], path
    assert [row["input"].replace("'", "") for row in run.rows] == names


def test_the_example_workflow_serves_forks_and_gives_their_code_no_write_access():
    workflow = (ROOT / "examples/own_repository/.github/workflows/benchmark.yml").read_text()
    measuring, publishing = workflow.split("\n  history:")
    assert "vars." not in workflow and "secrets." not in workflow
    assert ": write" not in measuring and "persist-credentials: false" in measuring
    assert "dynseq-bench" not in publishing and "github.event_name == 'push'" in publishing


def test_installing_removes_nothing_and_adds_no_daemon(tmp_path):
    """Scripts stand for a system that lacks every package."""
    for name, code in [
        ("dpkg-query", "exit 1"),
        ("apt-cache", "echo Candidate: 1"),
        ("apt-get", f'echo "$*" >>{tmp_path}/asked'),
        ("sudo", 'exec "$@"'),
    ]:
        (tmp_path / name).write_text(f"#!/bin/sh\n{code}\n")
        (tmp_path / name).chmod(0o755)
    script = ROOT / "scripts" / "install-packages"
    groups = re.findall(r"^ +\[(\w+)]=", script.read_text(), re.MULTILINE)
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    subprocess.run([script, *groups], env=environment, check=True)
    (install,) = (line for line in (tmp_path / "asked").open() if " install " in line)
    assert "--no-remove" in install and "valgrind" in install
    assert not re.search("slurm|munge", install)
