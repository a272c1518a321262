"""Runs the built commands as a user would. DYNSEQ_BUILD names the build folder."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DYNSEQ_BUILD", ROOT / "build"))

os.environ["DYNSEQ_BUILD"] = str(BUILD)
sys.path.append(str(ROOT / "plots"))

SMALL_SUITE = {
    "repetitions": 2,
    "structures": ["tuned"],
    "inputs": [{"generator": "zipf", "n": 3000, "sigma": 20}],
    "workloads": [{"name": "rank", "mix": {"rank": 1}, "operations": 200}],
}


def literal(name, **params):
    """One of the paper's structures or of its predecessors, with the constants as printed."""
    return {"name": name, "params": params | {"constants": "literal"}}


class Run:
    def __init__(self, process, folder):
        self.process = process
        self.folder = folder

    @property
    def record(self):
        return json.loads((self.folder / "results.json").read_text())

    @property
    def cells(self):
        return self.record["cells"]

    @property
    def rows(self):
        with open(self.folder / "results.csv", newline="") as file:
            return list(csv.DictReader(file))


class Bench:
    def __init__(self, executable, folder):
        self.executable = executable
        self.folder = folder

    def command(self, *arguments):
        return [str(part) for part in (self.executable, *arguments)]

    def __call__(self, *arguments, **options):
        return subprocess.run(
            self.command(*arguments), cwd=self.folder, capture_output=True, text=True, **options
        )

    def suite(self, **changes):
        path = self.folder / "suite.json"
        path.write_text(json.dumps(SMALL_SUITE | changes, indent=1))
        return path

    def run(self, *arguments, out="out", status=0, **changes):
        process = self("run", self.suite(**changes), "--out", out, *arguments)
        complaints = [line for line in process.stderr.splitlines() if not line.startswith("[")]
        assert process.returncode == status, "\n".join(complaints)
        return Run(process, self.folder / out)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def bench(tmp_path):
    return Bench(BUILD / "dynseq-bench", tmp_path)


@pytest.fixture
def planted(tmp_path):
    """dynseq-bench with the planted structures and the example plugin linked in as well."""
    return Bench(BUILD / "tests" / "dynseq-bench-planted", tmp_path)


@pytest.fixture
def simulated(tmp_path):
    """dynseq-bench with subjects whose times are exact, as they move the clock themselves."""
    return Bench(BUILD / "tests" / "dynseq-bench-simulated", tmp_path)


def pytest_configure(config):
    config.addinivalue_line("markers", "full: needs Slurm, LaTeX, Rust or a package")
