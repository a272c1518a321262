"""Follows docs/tutorial.md as a reader would: saves its files, and runs its commands."""

import csv
import os
import re
import subprocess

import pytest

from conftest import BUILD, ROOT

BLOCK = re.compile(r"(?:as\s`(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.M | re.S)


@pytest.mark.full
def test_the_tutorial_leads_to_a_paper_and_to_a_gate_that_catches(tmp_path):
    path = os.pathsep.join([str(BUILD), str(ROOT / "plots"), os.environ["PATH"]])
    for name, language, text in BLOCK.findall((ROOT / "docs" / "tutorial.md").read_text()):
        if language != "sh":
            (tmp_path / name).write_text(text)
            continue
        process = subprocess.run(
            ["bash", "-ec", text],
            cwd=tmp_path,
            env=os.environ | {"PATH": path, "CPATH": str(ROOT / "structures")},
            capture_output=True,
            text=True,
        )
        assert process.returncode == 0, process.stdout + process.stderr
    assert re.search(r"space .* worse.*^caught$", process.stdout, re.M | re.S), process.stdout

    with open(tmp_path / "typing" / "results.csv", newline="") as file:
        replayed = [(row["status"], int(row["operations"])) for row in csv.DictReader(file)]
    text = (tmp_path / "text.txt").read_bytes()
    assert replayed == [("ok", len(text) + text.count(b" "))] * 3

    paper = subprocess.check_output(
        ["pdftotext", "-layout", tmp_path / "paper.pdf", "-"], text=True
    )
    assert (
        "Table 1: Time (ns/op)" in paper and "Overfull" not in (tmp_path / "paper.log").read_text()
    )
    for title in ("This paper", "dynseq", "DYNAMIC"):
        assert re.search(rf"^ *{title} +\d.* \d", paper, re.M), paper
        assert paper.count(title) == 2  # the figure's legend has it too
