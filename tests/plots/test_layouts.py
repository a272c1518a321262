"""The figures and tables that a suite or a layout file asks for."""

import csv
import json
import re
import shutil
import subprocess

import jsonschema
import pytest

from conftest import BUILD, ROOT, Bench
from dynseq_report import results
from dynseq_report.asked_tables import tables_for
from dynseq_report.figures import charts_for
from dynseq_report.figures.pgfplots import to_pgfplots
from dynseq_report.figures.picture import picture_of
from dynseq_report.layout import read_layout
from dynseq_report.latex_tables import to_latex
from dynseq_report.measures import Reading
from dynseq_report.request import Request
from dynseq_report.sweeps import mark_distrusted
from dynseq_report.tables import Entry, Table, entry_of

TITLE = r"50% $x \(\sigma_1\)"
SUITE = {
    "structures": [
        {"name": "tuned", "title": TITLE},
        "naive",
        {"name": "dyn-wm", "title": "matrix", "params": {"leaf_bits": [256, 8192]}},
    ],
    "inputs": [{"generator": "zipf", "n": [1024, 4096, 16384], "sigma": 9}],
    "workloads": [
        {"name": "rank", "mix": {"rank": 1}, "operations": 200},
        {"mix": {"access": [0, 1, 10], "insert": 1}, "operations": 200},
    ],
    "measure": ["time", "space"],
    "repetitions": 6,
    "figures": [
        {"name": "Rank_1", "cells": "/rank$", "x": "n", "y": "ratio", "panels": "input"},
        {"name": "bars", "cells": "n=1024", "kind": "bars", "x": "workload", "y": "space"},
        {"name": "front", "cells": "/rank$", "x": "space", "y": "time", "front": True, "width": 2},
    ],
    "tables": [
        {"name": "main", "cells": "/(rank|insert\\(.*)$", "columns": ["n", "workload"]}
        | {"values": ["ns_per_op", "bits_per_symbol"]}
    ],
}


def report(folder, *options):
    command = [ROOT / "plots" / "dynseq-report", folder, *options]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    bench = Bench(BUILD / "dynseq-bench", tmp_path_factory.mktemp("layouts"))
    out = bench.run(**SUITE).folder
    assert report(out).returncode == 0
    return out


@pytest.fixture
def run(folder):
    return results.load(folder)


def panels(run, **spec):
    (chart,) = charts_for(Request(run, {"name": "a"} | spec))
    return chart.panels


def cell_of(run, *pieces):
    (cell,) = (each for each in run.cells if all(p in each.record["id"] + "$" for p in pieces))
    return cell


@pytest.mark.full
def test_each_figure_comes_in_every_format_and_its_source_compiles(folder, run):
    names = {path.name for path in (folder / "figures").iterdir()}
    stems = [each["name"] for each in SUITE["figures"]] + ["time-and-space"]
    assert names == {f"{stem}.{end}" for stem in stems for end in ("pdf", "svg", "png", "tex")}
    ratio = cell_of(run, "naive", "n=4096", "/rank$").get("time/ratio")
    assert f"4096 {ratio:.7g} " in (folder / "figures" / "Rank_1.tex").read_text()
    inputs = "".join(rf"\input{{figures/{stem}}}\par" for stem in stems) + r"\input{tables/main}"
    (folder / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{pgfplots,booktabs}}\begin{{document}}{inputs}"
        r"\end{document}"
    )
    for source in (folder / "paper.tex", folder / "figures" / "bars.tex"):
        latex = ["pdflatex", "-halt-on-error", f"-output-directory={folder.parent}", source.name]
        subprocess.run(latex, cwd=source.parent, stdin=subprocess.DEVNULL, check=True)
    text = subprocess.check_output(["pdftotext", folder.parent / "paper.pdf", "-"], text=True)
    assert "50% $x σ" in text and "sigma" not in text


def test_a_title_is_text_but_for_its_formula(folder):
    assert r"50\% \$x $\sigma_1$" in (folder / "tables" / "main.tex").read_text()
    assert r"50% &#36;x $\sigma_1$" in (folder / "tables" / "main.md").read_text()
    assert "50% $x <i>σ<sub>1</sub></i>" in (folder / "report.html").read_text()
    rows = list(csv.reader((folder / "tables" / "main.csv").read_text().splitlines()))
    assert [row[1] for row in rows[1:]] == [TITLE, "Plain array"] + [
        f"matrix (leaf_bits={bits})" for bits in (256, "2¹³")
    ]


@pytest.mark.full
def test_a_titled_reconstruction_keeps_its_sign_and_a_figure_explains_its_signs(run, tmp_path):
    for cell in run.cells:
        if cell.name == "dyn-wm":
            cell.record["reconstruction"] = True
    mark = {"name": "part-of-a-cycle", "sign": "[c]", "on": ["bits_per_symbol"]}
    cell_of(run, "naive", "n=1024", "/rank$").record["marks"] = [mark]
    spec = {"name": "a", "cells": "/rank$", "y": "space"}
    (chart,) = charts_for(Request(run, spec | {"x": "time"}))
    assert "matrix [r] by leaf_bits" in chart.legend
    assert [each[:12] for each in chart.legend][-2:] == ["[c] the trac", "[r] our reco"]
    long = {"x": "structure", "titles": {"dyn-wm": "too long a name " * 9}}
    (bars,) = charts_for(Request(run, spec | long))
    assert bars.names_on(bars.panels[0].x)[0][-1].count("name") == 9
    (tmp_path / "a.tex").write_text(to_pgfplots(bars))
    latex = ["pdflatex", "-halt-on-error", "a.tex"]
    subprocess.run(latex, cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
    by_name = spec | {"cells": "(naive|=256\\)).*/rank$", "x": "n", "series": "structure_name"}
    (chart,) = charts_for(Request(run, by_name | {"order": ["matrix"]}))
    assert list(chart.legend)[:2] == ["matrix [r]", "Plain array"]


def test_axes_series_and_panels_follow_the_keys(run):
    by_share = panels(run, cells="insert", x="queries_per_update", y="time", y_unit="µs")
    assert [each.title for each in by_share] == [
        f"zipf, n = 2{power}, σ = 9: mix" for power in ("¹⁰", "¹²", "¹⁴")
    ]
    (naive,) = (each for each in by_share[0].series if each.label == "Plain array")
    time = cell_of(run, "naive", "n=1024", "access:10").get("time/ns_per_op")
    assert [point.x for point in naive.points] == [0, 1, 10]
    assert naive.points[-1].y.value == pytest.approx(time / 1000)
    assert by_share[0].y.title == "time (µs/op)"
    (one,) = panels(
        run,
        **{"cells": "^dyn.*/rank$", "x": "n", "y": "space", "series": "leaf_bits", "panels": []},
        **{"order": ["8192"], "y_scale": "log", "y_limits": [1, 99], "x_title": "length"},
    )
    assert [each.label for each in one.series] == ["leaf_bits = 2¹³", "leaf_bits = 256"]
    assert (one.y.is_log, one.y.limits, one.x.title) == (True, (1, 99), "length")
    (wide,) = charts_for(Request(run, SUITE["figures"][2]))
    assert picture_of(wide).get_figwidth() == 7 and wide.columns == 3


def test_a_parameters_points_have_labels_and_an_outlier_stays_in_its_place(run):
    for key in ("", "_low", "_high"):
        cell_of(run, "naive", "n=1024", "/rank$").record["time"][f"ns_per_op{key}"] = 9e6
    (panel,) = panels(run, cells="n=1024/.*/rank$", x="space", y="time")
    labels = {each.label: [point.label for point in each.points] for each in panel.series}
    assert labels["matrix by leaf_bits"] == ["256", "2¹³"]
    (outlier,) = (each.points[0] for each in panel.series if each.label == "Plain array")
    assert outlier.y.value == 9e6 < panel.y.limits[1] and panel.y.is_log


def test_a_table_gives_ratios_to_any_structure_with_the_best_in_bold(run):
    spec = {"name": "a", "cells": "n=16384/.*/rank$", "rows": "workload", "columns": "structure"}
    (table,) = tables_for(Request(run, spec | {"values": "space", "relative_to": "naive"}))
    sizes = [c.get("space/bytes") for c in run.cells if re.search(spec["cells"], c.id_in_part)]
    entries = table.rows[-1][1:]
    assert [each.reading.value for each in entries] == pytest.approx([s / sizes[1] for s in sizes])
    assert [each.is_best for each in entries] == [each == min(sizes) for each in sizes]


def test_a_noisy_cell_has_its_median_and_the_legend_explains_each_sign():
    readings = [Reading(120.0, 110.0, 1790.0), Reading(50.0, 50.0, 60.0)]
    table = Table("a", "", ["", "b", "c"], [[Entry("a"), *(entry_of(None, r) for r in readings)]])
    shown = [(entry.text, table.margin(entry)) for entry in table.rows[0][1:]]
    assert shown == [("120", "(110 to 1790)"), ("50.0", "±20%")]
    assert "±" in table.legend and "Brackets" in table.legend and "Bold" not in table.legend


def test_a_table_may_leave_out_its_intervals(run):
    spec = {"name": "a", "cells": "/rank$", "columns": "n"}
    with_them, without = (
        to_latex(*tables_for(Request(run, spec | {"intervals": each}))) for each in (True, False)
    )
    assert r"\tiny" in with_them and r"\tiny" not in without and r"\pm" not in without


@pytest.mark.full
@pytest.mark.parametrize("frame", ["%s", r"\begin{table}\caption{Mine}%s\end{table}"])
def test_a_wide_table_fits_a_page_with_its_unit_caption_and_legend(run, tmp_path, frame):
    spec = {"name": "a", "caption": "Ours", "cells": "n=4096", "columns": "workload"}
    (table,) = tables_for(Request(run, spec | {"values": ["time", "ratio", "space"]}))
    (tmp_path / "a.tex").write_text(to_latex(table))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}"
        + frame % r"\input{a}"
        + r"\end{document}"
    )
    latex = ["pdflatex", "-halt-on-error", "paper.tex"]
    log = subprocess.check_output(latex, cwd=tmp_path, stdin=subprocess.DEVNULL, text=True)
    text = subprocess.check_output(["pdftotext", tmp_path / "paper.pdf", "-"], text=True)
    assert "Overfull" not in log and "(ns/op)" in text and "Bold is clearly" in text
    assert ("Table 1: Ours" if frame == "%s" else "Table 1: Mine") in text


def test_a_point_that_met_another_machine_speed_is_marked(run):
    for cell in run.cells:
        slowed = 2.5 if cell.get("input/n") == 4096 else 1
        cell.record["time"]["calibration"] = {"clock": [1], "core": [slowed]}
    mark_distrusted(run.cells)
    (panel,) = panels(run, cells="^naive.*/rank$", x="n", y="time")
    assert [point.text for point in panel.series[0].points] == ["", "[y]", ""]


@pytest.mark.parametrize(
    "change, message",
    [
        ({"x": "m"}, "Choose from"),
        ({"name": "a\n"}, "a name of letters"),
        ({"serie": "n"}, 'Did you mean "series"'),
        ({"cells": "/select$"}, "the workloads are rank"),
        ({"cells": "("}, "not a regular expression"),
        ({"cells": "(.*)*(.*)*x$"}, "takes too long"),
        ({"y": "max_ns"}, "They have"),
        ({"kind": "fits", "y": []}, '"y" needs a key'),
        ({"y_unit": "MiB"}, "Choose from ns"),
        ({"y_limits": [5, 1]}, "must rise"),
        ({"width": 3}, "one of [1, 2]"),
        ({"name": "../a"}, "a name of letters"),
        ({"relative_to": "sdsl-huff"}, "Choose from tuned"),
        ({"x_title": r"\(\input{a}\)"}, "cannot be set"),
    ],
)
def test_a_bad_layout_is_refused_and_the_report_stays(folder, tmp_path, change, message):
    figure = {"name": "a", "x": "n", "y": "time"} | change
    (tmp_path / "layout").write_text(json.dumps({"figures": [figure]}))
    process = report(folder, "--layout", tmp_path / "layout")
    assert process.returncode == 2 and message in process.stderr
    assert (folder / "figures" / "Rank_1.pdf").exists()


@pytest.mark.parametrize(
    "change",
    [{"x": "m"}, {"serie": "n"}, {"cells": "none"}, {"cells": ["rank", "("]}, {"width": 3}]
    + [{"x": ["n"]}, {"caption": 1}, {"order": [4096]}, {"titles": {"n": 1}}, {"name": "b"}]
    + [{"most_panels": 1.5}, {"most_panels": 0}, {"y_limits": [5, 1]}, {"y_limits": [1, "2"]}],
)
def test_a_suites_bad_layout_is_refused_before_it_runs(bench, change):
    figure = {"name": "a", "x": "n", "y": "time"}
    run = bench.run(figures=[figure | {"name": "b"}, figure | change], status=2)
    assert f"figures[1].{next(iter(change))}" in run.process.stderr


def test_a_suite_with_a_layout_runs_where_no_report_can_be_made(bench):
    process = bench("plan", bench.suite(figures=SUITE["figures"][0]), env={"PATH": bench.folder})
    assert process.returncode == 0 and "not checked" in process.stderr


def test_a_whole_number_may_have_a_point(bench):
    figure = {"name": "a", "x": "n", "y": "time", "width": 2.0, "most_panels": 1e1}
    loaded = results.load(bench.run(figures=[figure]).folder)
    (item,) = read_layout(bench.folder / "suite.json")["figures"]
    assert [chart.width for chart in charts_for(Request(loaded, item))] == [2]


def test_an_axis_from_zero_is_linear(run):
    (panel,) = panels(run, cells="/rank$", x="n", y="time", x_limits=[0, 20000])
    assert (panel.x.is_log, panel.x.limits) == (False, (0, 20000))


def test_a_table_may_hold_infinity(run):
    spec = {"name": "a", "cells": "^naive.*n=1024/.*/rank$", "values": "queries_per_update"}
    (table,) = tables_for(Request(run, spec))
    assert table.rows[-1][-1].text == "∞"


def test_cells_may_have_the_classes_that_the_harness_knows(run):
    chosen = Request(run, {"cells": "^[[:lower:]]+/.*n=[^[:alpha:]/]{5}[[:punct:]].*rank$"}).cells
    assert chosen == [cell_of(run, name, "n=16384", "/rank$") for name in ("tuned", "naive")]


def test_a_layout_may_be_saved_as_a_suite_may(tmp_path):
    text = '// mine\r\n{"tables": [{"name": "a", /* b */ "cells": "//,]",},],}'
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "layout").write_text(text, encoding=encoding)
        assert read_layout(tmp_path / "layout")["tables"] == [{"name": "a", "cells": "//,]"}]


def test_the_default_layout_redraws_the_report_and_keeps_a_users_edits(tmp_path):
    copy = shutil.copytree(ROOT / "tests" / "fixtures" / "results-1-paired", tmp_path / "results")

    def sources():
        return {path.name + path.parent.name: path.read_text() for path in copy.glob("*/*.tex")}

    report(copy)
    drawn, layout = sources(), json.loads((copy / "layout.json").read_text())
    jsonschema.validate(layout, json.loads((ROOT / "docs" / "suite.schema.json").read_text()))
    page = (copy / "report.html").read_text()
    start = [page.index(each) for each in ("time-and-space", "tables/overview", "is the smallest")]
    assert start == sorted(start) and start[-1] < page.index("<nav>")
    assert report(copy, "--layout", copy / "layout.json").returncode == 0 and sources() == drawn
    (copy / "layout.json").write_text("mine")
    assert "has been edited" in report(copy).stdout and (copy / "layout.json").read_text() == "mine"


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/papers/*")), ids=lambda path: path.stem)
def test_an_example_in_the_manner_of_a_paper_draws_all_it_asks_for(bench, path):
    suite = json.loads(path.read_text()) | {"repetitions": 1}
    suite["workloads"] = [each | {"operations": 1000} for each in suite["workloads"]]
    (bench.folder / "small.json").write_text(json.dumps(suite))
    assert bench("run", "small.json", "--out", "out").returncode == 0
    run, layout = results.load(bench.folder / "out"), read_layout(path)
    assert all(charts_for(Request(run, item)) for item in layout["figures"])
    assert all(tables_for(Request(run, item)) for item in layout["tables"])
