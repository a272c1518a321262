import csv
import json
import re
import shutil
import subprocess
import sys

import pytest

from conftest import ROOT, literal
from dynseq_report import fits, fronts, results
from dynseq_report.history import steps
from dynseq_report.figures import looks
from dynseq_report.measures import SPACE, TIME, UNRESERVED, Reading, clear_best
from dynseq_report.model.tables import counted_cells

NAMES = ["<script>alert(1)</script>", "a_b&c%", "=1+1", "$x^", "_[é|\\]* 字"]


def command(name, *arguments):
    return subprocess.run(
        [sys.executable, ROOT / "plots" / name, *arguments], capture_output=True, text=True
    )


def report(folder):
    process = command("dynseq-report", folder)
    assert (process.returncode, process.stderr) == (0, "")
    return {path.stem for path in (folder / "figures").glob("*.pdf")}


@pytest.mark.full
def test_names_stay_text_and_the_latex_compiles(bench):
    bounds = {
        "group": NAMES[1],
        "work": NAMES[3],
        "space": "nH₀ + o(n) lg σ",
        "queries": "O(1)",
        "updates": "O(nᵋ)",
    }
    run = bench.run(
        name=NAMES[0],
        structures=["tuned", "naive", "sdsl-bv"],
        measure=["time"],
        inputs=[{"name": NAMES[1], "generator": "zipf", "n": 1024, "sigma": 5}],
        workloads=[{"name": name, "mix": {"rank": 1}, "operations": 20} for name in NAMES],
        bounds=[bounds | {"structures": ["tuned"]}, bounds],
    )
    assert report(run.folder) == {"time"}
    page = (run.folder / "report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;" in page
    assert "not implemented" in page and "needs sigma &lt;= 2" in page
    tables = run.folder / "tables"
    assert (
        "<script"
        not in (tables / "time.md").read_text() + (run.folder / "figures" / "time.svg").read_text()
    )
    assert "'=1+1" in next(csv.reader((tables / "time.csv").read_text().splitlines()))
    latex = subprocess.run(
        ["pdflatex", "-halt-on-error", "all-tables.tex"],
        cwd=tables,
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    assert latex.returncode == 0, latex.stdout[-1500:]


@pytest.mark.parametrize(
    "changes, expected",
    [
        ({"inputs": [{"generator": "zipf", "n": [99, 999, 9999], "sigma": 9}]}, "space-by-n"),
        ({"inputs": [{"generator": "bits", "n": 999, "density": [0.01, 0.1, 0.5]}]}, "space-by-h0"),
        (
            {"structures": [{"name": "gupta", "params": {"epsilon": [0.4, 0.6, 0.8]}}]},
            "space-by-epsilon",
        ),
        (
            {"workloads": [{"mix": {"rank": 1, "insert": [0, 1, 9]}, "operations": 99}]},
            "space-by-updates",
        ),
    ],
)
def test_figures_follow_what_the_suite_varied(bench, changes, expected):
    resident = expected.replace("space", "resident").replace("h0", "density")
    assert report(bench.run(measure=["space"], **changes).folder) == {expected, resident}


def test_the_report_and_the_history_learn_a_measure_from_the_results(bench):
    run = bench.run(structures=["tuned", "naive"], measure=["space"])
    record = run.record
    record["measures"].append(
        {"key": "joy", "name": "joy", "title": "delight", "unit": "smiles", "shown": "figure"}
        | {"field": "/mood/joy", "better": "higher", "verdict": {"threshold": "space"}}
    )
    for cell, joy in zip(record["cells"], (3, 12)):
        cell["mood"] = {"joy": joy}
    (run.folder / "results.json").write_text(json.dumps(record))
    assert report(run.folder) == {"space", "resident", "joy"}
    assert re.search(r"Plain array \| \*\*12", (run.folder / "tables" / "joy.md").read_text())
    assert "delight (smiles)" in (run.folder / "figures" / "joy.svg").read_text()
    command("dynseq-history", "add", run.folder / "history.jsonl", run.folder, "--commit", "one")
    command("dynseq-history", "plot", run.folder / "history.jsonl", "--out", run.folder / "plots")
    assert (run.folder / "plots" / "joy-1.png").exists()


def test_each_swept_parameter_has_its_own_curve(bench):
    sweeps = [{"leaf_scale": [2, 4, 8]}, {"degree": [2, 4, 8]}]
    structures = [{"name": "he-munro", "params": params} for params in sweeps]
    run = bench.run(measure=["time", "space"], structures=structures)
    assert {"space-by-leaf-scale", "space-by-degree", "pareto"} <= report(run.folder)
    assert "degree" not in (run.folder / "tables" / "space-by-leaf-scale.csv").read_text()
    front = (run.folder / "figures" / "pareto.svg").read_text()
    assert "He–Munro by leaf_scale" in front and "He–Munro by degree" in front


def test_each_structure_has_its_own_front_over_a_grid_of_constants(bench):
    grid = {"leaf_bits": [64, 256, 1024], "chunk_length": [7, 15, 63]}
    names = ["he-munro", "gonzalez-navarro"]
    run = bench.run(
        measure=["time", "space"], structures=[{"name": name, "params": grid} for name in names]
    )
    assert report(run.folder) == {"fronts-space", "time-and-space"}
    cells = results.load(run.folder).cells
    for front in fronts.fronts_by_panel(cells, SPACE).popitem()[1].values():
        family = [cell for cell in cells if cell.name == front[0].cell.name]
        assert front[0].space == min(SPACE.of(cell).value for cell in family)
        assert front[-1].time == min(TIME.of(cell).value for cell in family)
    assert all(UNRESERVED.of(cell).value == SPACE.of(cell).value for cell in cells)


def test_the_model_agrees_with_the_counters(bench):
    names = ["he-munro", "gonzalez-navarro"]
    run = bench.run(
        measure=["space", "work"],
        structures=[literal(name, lg_n=[22, 32]) for name in names],
        inputs=[
            {"generator": "bits", "n": "2^22"},
            {"generator": "uniform", "n": "2^18", "sigma": 64},
        ],
        workloads=[
            {"mix": {"access": 1}, "operations": 3000, "state": "built"},
            {"mix": {"rank": 1}, "operations": 3000, "state": "built"},
            {"mix": {"insert": 1}, "operations": 3000, "state": "built", "prior_share": 0.02},
        ],
        figures=[{"name": "model", "kind": "model"}],
        tables=[{"name": "check", "kind": "model-check"}],
    )
    counted = counted_cells(results.load(run.folder).cells)
    assert len(counted) == 24
    for each in counted:
        for figure, ratio in each.ratios().items():
            assert ratio == pytest.approx(1, abs=0.06 if figure == "nodes" else 0.15), (
                each.cell.record["id"],
                figure,
            )
    assert report(run.folder) == {"model"}


def test_failed_and_missing_cells_are_on_the_page(planted):
    structures = [{"name": "planted", "params": {"fault": "rank"}}]
    inputs = [{"generator": "bits", "n": [500, 600]}]
    run = planted.run("--shard", "0/2", status=1, structures=structures, inputs=inputs)
    assert report(run.folder) == set()
    page = (run.folder / "report.html").read_text()
    assert "<b>wrong</b>" in page and "n=600" in page


@pytest.mark.parametrize("fixture", ["results-1", "results-1-paired"])
def test_a_released_result_folder_opens(tmp_path, fixture):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / fixture, tmp_path / "results")
    assert {"time", "resident", "components", "course", "pareto"} <= report(folder)


def test_a_folder_without_results_is_bad_input(tmp_path):
    process = command("dynseq-report", tmp_path)
    assert process.returncode == 2 and "results.json" in process.stderr


def test_the_best_is_marked_only_when_its_interval_is_clear():
    assert clear_best([Reading(20, 18, 22), None, Reading(10, 9, 17)]) == 2
    assert clear_best([Reading(20, 16, 22), Reading(10, 9, 17)]) is None
    assert clear_best([Reading(20, 20, 20), Reading(10, 10, 10, is_bounded=False)]) is None


def test_a_fit_says_when_the_data_cannot_tell():
    sizes = [2.0**lg for lg in range(10, 27, 2)]
    exact = fits.fit_models([(n, 3 * fits.MODELS["lg n / lg lg n"](n)) for n in sizes])
    assert fits.verdict(exact, 0) == "favours lg n / lg lg n"
    assert fits.verdict(exact, 0.02) == "cannot tell them apart"
    assert fits.verdict(fits.fit_models([(n, n) for n in sizes]), 0) == "neither fits"


def test_a_step_is_marked_and_an_outlier_is_not():
    assert steps.find_steps([100, 102, 99, 101, 120, 122, 119, 121], 0.05, False) == [4]
    assert steps.find_steps([100, 102, 99, 180, 101, 100, 102], 0.05, False) == []
    assert steps.find_steps([8, 8, 8.2, 8.2], 0.01, True) == [2]


def test_history_lists_a_step_under_its_commit(bench):
    run, history = bench.run(measure=["space"]), bench.folder / "history.jsonl"
    for commit, growth in [("first", 1), ("second", 1), ("third", 1.5)]:
        record = run.record
        record["cells"][0]["space"]["bits_per_symbol"] *= growth
        (run.folder / "results.json").write_text(json.dumps(record))
        assert (
            command("dynseq-history", "add", history, run.folder, "--commit", commit).returncode
            == 0
        )
    assert (
        command("dynseq-history", "add", history, run.folder, "--commit", "third").returncode == 2
    )
    process = command("dynseq-history", "plot", history, "--out", bench.folder / "plots")
    assert process.stdout.startswith("third: tuned/") and "+50.0%" in process.stdout
    assert (bench.folder / "plots" / "space-1.png").exists()


def test_a_lead_in_time_is_judged_by_paired_ratios(bench):
    """The machine drifts by far more than the two differ."""
    run = bench.run(structures=["tuned", "naive"], measure=["time"], repetitions=6)
    record, drifting = run.record, [100, 160, 110, 170, 100, 150]
    for last, best in ((120, 0), (200, None)):
        rounds = ([ns * 0.8 for ns in drifting[:5]] + [last], drifting)
        for cell, samples in zip(record["cells"], rounds):
            cell["time"] |= {"samples": samples, "drift": 0, "ns_per_op_low": 80}
            cell["time"] |= {"ns_per_op": 120, "ns_per_op_high": 200}
            cell |= {"marks": []}
        (run.folder / "results.json").write_text(json.dumps(record | {"complete": False}))
        cells = results.load(run.folder).cells
        assert clear_best([TIME.of(cell) for cell in cells]) == best
        assert cells[1].get("time/over/tuned")[0] == 1.25


def test_the_report_has_the_ratios_and_says_what_it_can_resolve(bench):
    hurried = {"precision": 0.0001, "seconds_per_cell": 0}
    run = bench.run(structures=["tuned", "dyn-huff"], measure=["time"], **hurried)
    report(run.folder)
    ratio = run.cells[1]["time"]
    rows = list(csv.reader((run.folder / "tables" / "ratio.csv").read_text().splitlines()))
    assert [float(field) for field in rows[2][2:]] == pytest.approx(
        [ratio["ratio"], ratio["ratio_low"], ratio["ratio_high"]]
    )
    page = (run.folder / "report.html").read_text()
    assert "What this machine can resolve" in page and "is not resolved" in page


def test_the_series_of_a_figure_differ_even_in_grey(bench):
    for section in bench("list").stdout.split("\nStructures\n")[1:]:
        names = re.findall(r"^  (\S+)", section.split("\n\n")[0], re.MULTILINE)
        assert set(names) <= set(looks.PLACES)
        found = looks.looks_for({name: name for name in names + [f"plugin{n}" for n in range(9)]})
        assert len({(each.marker, each.size) for each in found.values()}) == len(names) + 9
    assert not {"<", ">", "v", "|"} & {each.shape for each in looks.MARKERS}
    alone, beside = (looks.looks_for(more | {"it": "dyn-wm"})["it"] for more in ({}, {"a": "mine"}))
    assert (alone.colour, alone.marker) == (beside.colour, beside.marker)


@pytest.mark.full
def test_names_in_any_script_reach_latex_and_the_figures(bench):
    name = "Sa\u0303o Łódź Москва λόγος 東京"
    inputs = [{"name": name, "generator": "bits", "n": 999}]
    run = bench.run(measure=["space"], inputs=inputs, description="")
    process = command("dynseq-report", run.folder)
    assert "No installed font" not in process.stdout and process.stderr == ""
    tables = run.folder / "tables"
    assert "São Łódź Москва λόγος 東京" in (tables / "space.tex").read_text()
    subprocess.run(
        ["pdflatex", "-halt-on-error", "all-tables.tex"],
        cwd=tables,
        check=True,
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    for pdf in (tables / "all-tables.pdf", run.folder / "figures" / "space.pdf"):
        text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True).stdout
        assert set("Москваλ東京") <= set(text) and "U+" not in text
