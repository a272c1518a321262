"""Asking without a suite, or with a short one, and the answer on the terminal."""

import json
import os
import random
import re
import subprocess

import pytest

from conftest import ROOT

QUICKLY = ["--repetitions", "6", "--workloads", "rank,update"]


def planned(bench, *arguments):
    process = bench("plan", *arguments)
    assert process.returncode == 0, process.stderr
    return [line.split()[0].split("/") for line in process.stdout.splitlines() if "/n=" in line]


def test_a_file_gets_a_table_and_a_suite_that_repeats_the_run(bench):
    (bench.folder / "my, text.txt").write_text("the quick brown fox jumps over the lazy dog " * 50)
    process = bench("run", "--file", "my, text.txt", *QUICKLY)
    assert process.returncode == 0, process.stderr
    lines = process.stdout.splitlines()
    assert max(map(len, lines)) <= 80 and "Only the first" not in process.stdout
    folder = bench.folder / lines[-1].removeprefix("Results are in ")
    cells = json.loads((folder / "results.json").read_text())["cells"]
    rank, update = (cell for cell in cells if cell["structure"] == "he-munro")
    start = next(at for at, line in enumerate(lines) if line.startswith("my, text.txt: n = 2200"))
    assert lines[start + 2].split() == ["symbol", "ns", "ns", "update,", "µs"]
    rows = [re.split("  +", line) for line in lines[start + 3 : start + 11]]
    assert [row[0] for row in rows] == [
        "He–Munro",
        "González–Navarro [r]",
        "Binary wavelet tree [r]",
        "DYNAMIC, Huffman",
        "DYNAMIC, wavelet matrix",
        "dynseq dynamic_string",
        "dynseq compressed_string",
        "sdsl-lite, Huffman",
    ]
    figures = [rank["space"]["bits_per_symbol"], rank["time"]["ns_per_op"]]
    figures += [update["time"]["ns_per_op"], update["latency"]["max_ns"] / 1000]
    assert list(map(float, rows[0][1:])) == pytest.approx(figures, rel=0.01)
    assert rows[-1][3:] == ["-", "-"] and lines[start + 11].startswith("[r] our reconstruction")
    assert re.search("^He–Munro +he-munro$", process.stdout, re.M)
    assert "is the smallest dynamic structure" in process.stdout

    for name in ("suite.json", "results.json"):
        assert str(bench.folder) not in (folder / name).read_text()
    again = planned(bench, folder / "suite.json")
    assert [each[0] for each in again] == [cell["structure"] for cell in cells]


def test_only_the_start_of_a_long_file_is_used(bench):
    with open(bench.folder / "huge", "wb") as file:
        file.write(random.Random(1).randbytes(1 << 20))
        file.truncate(1 << 40)
    said = bench("plan", "--file", "huge").stdout
    (n,) = {cell[2] for cell in planned(bench, "--file", "huge")}
    assert f"Only the first {n[2:]} symbols of huge" in said
    assert re.search(r"about (\d\d s|1 min \d\d s)\.$", said)
    assert {cell[2] for cell in planned(bench, "--file", "huge", "--n", "2^21")} == {"n=2097152"}


def test_commas_sweep_and_the_rivals_follow_the_alphabet(bench):
    cells = planned(bench, "--n", "2^10,2e3", "--sigma", "2,256,5000", "--workloads", "rank")
    assert {cell[2] for cell in cells} == {"n=1024", "n=2000"}
    rivals = {(cell[3], cell[0]) for cell in cells if cell[0].startswith(("dyn-", "sdsl-"))}
    kinds = {2: "bv", 256: "huff", 5000: "wm"}
    best = {(f"sigma={s}", f"{by}-{kinds[s]}") for s in kinds for by in ("dyn", "sdsl")}
    assert rivals == best | {("sigma=256", "dyn-wm")}


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["a.csv"], "use --file a.csv"),
        (["--file", "a.csv"], 'the columns 1 ("id"), 2 ("x"). Choose one, as with --column 2'),
        (["--file", "a.csv", "--column", "x", "--n", "3"], "has only 2 symbols. Lower --n"),
        (["--file", "a.csv", "--sigma", "4"], "--sigma is for generated texts"),
        (["--file", "gone"], "--file: gone is no file"),
        (["--n", "many"], "dynseq-bench: --n: expected an integer"),
        (["--structures", "tuned,dyn-huf"], '--structures: unknown structure "dyn-huf"'),
        (["quick", "--n", "9"], "--n stands in place of a suite"),
        (["--n", "9", "--resume"], "--resume requires --out"),
    ],
)
def test_a_bad_question_is_refused_in_its_own_words(bench, arguments, message):
    (bench.folder / "a.csv").write_text("id,x\n0,5\n1,7\n")
    process = bench("run", *arguments)
    assert process.returncode == 2 and message in process.stderr
    assert not (bench.folder / "results").exists()


def test_short_forms_mean_the_long_ones(bench):
    text = bench.folder / "my.txt"
    text.write_text("abracadabra" * 99)
    mixes = [{"mix": {"rank": 1}}, {"name": "update", "mix": {"insert": 1, "erase": 1}}]
    long = bench.run(
        inputs=[{"file": "my.txt"}], workloads=[*mixes, {"kind": "grow"}], measure="space"
    )
    short = bench.run(
        out="short", inputs=[str(text)], workloads=["rank", "update", "grow"], measure="space"
    )
    one, other = ([(cell["id"], cell["checksum"]) for cell in run.cells] for run in (long, short))
    assert one == other and short.record["suite"]["inputs"] == ["my.txt"]


def test_two_sweeps_may_share_a_point(bench):
    sweeps = [{"n": [100, 200, 300], "sigma": 4}, {"n": 200, "sigma": [2, 4, 8]}]
    suite = bench.suite(inputs=[{"generator": "uniform"} | each for each in sweeps])
    assert len(planned(bench, suite)) == 5


def test_long_names_are_not_cut_and_the_table_still_fits(bench):
    start = "escherichia coli, strain K-12, as it was sequenced in the year "
    structures = [{"name": "tuned", "title": start + "1997"}, {"name": "naive", "title": start}]
    sweep = {"mix": {"rank": 1}, "operations": [20, 30, 40], "positions": ["uniform", "hotspot"]}
    printed = bench.run(structures=structures, workloads=[sweep]).process.stdout
    assert max(map(len, printed.splitlines())) <= 80 and ".." not in printed
    assert printed.count("positions=hotspot") >= 3 and "year 1997" in printed


def test_a_log_is_never_silent_for_ten_seconds(bench):
    os.mkfifo(bench.folder / "slow")
    command = bench.command("plan", "--file", "slow")
    with subprocess.Popen(command, cwd=bench.folder, stderr=subprocess.PIPE, text=True) as process:
        with open(bench.folder / "slow", "w") as pipe:
            line = process.stderr.readline()  # nothing else ends the wait
            pipe.write("abc")
    assert re.fullmatch(r"\[\d+ s\] reading slow\n", line) and process.returncode == 0


def test_every_bundled_structure_has_a_title_of_its_own():
    notes = json.loads((ROOT / "workloads" / "suite" / "structures.json").read_text())
    catalog = json.loads((ROOT / "experiments" / "adapters" / "catalog.json").read_text())
    assert set(notes) == {each["name"] for each in catalog if each["is_listed"]}
    assert len({each["title"] for each in notes.values()}) == len(notes)


def test_a_repository_that_git_refuses_gets_gits_message(bench):
    subprocess.run(["git", "init", "--quiet", bench.folder], check=True)
    foreign = os.environ | {"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1", "LC_ALL": "C"}
    foreign |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_SYSTEM": os.devnull}
    compared = bench("ab", "HEAD", "HEAD", env=foreign)
    assert compared.returncode == 2 and "dubious ownership" in compared.stderr
    plugin = bench.folder / "mine.c"
    plugin.write_bytes(next((ROOT / "examples").rglob("*.c")).read_bytes())
    run = bench("run", bench.suite(), "--plugin", plugin, env=foreign)
    assert run.returncode == 0 and f"ownership in repository at '{bench.folder}'" in run.stderr
