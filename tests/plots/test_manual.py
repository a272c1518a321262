"""What scripts/write-manual writes, and its notation."""

import subprocess

from conftest import BUILD, ROOT
from dynseq_manual import notation, pages
from dynseq_report import results
from dynseq_report.measures import SPACE


def test_the_pages_are_as_the_kept_runs_give_them():
    measured = pages.measured_figures(ROOT, BUILD / "dynseq-bench")
    assert pages.unfounded_claims(ROOT, measured) == []
    for path, text in pages.written_pages(ROOT, BUILD / "dynseq-bench", measured).items():
        assert path.read_text() == text, "run scripts/write-manual"


def test_the_catalog_is_that_of_the_adapters():
    printed = subprocess.check_output([BUILD / "dynseq-bench", "catalog"])
    assert printed == (ROOT / "experiments" / "adapters" / "catalog.json").read_bytes()


def timed(name, **over):
    time = {f"ns_per_op{end}": 1 for end in ("", "_low", "_high")} | {"over": over}
    setting = {"part": "", "problem": "", "input": {"name": "", "n": 1, "sigma": 1}}
    names = {"structure": name, "params": "", "workload": {"name": ""}}
    return results.Cell(setting | names | {"time": time})


def test_the_best_dynamic_structure_is_bold():
    cells = [{"space": {"bits_per_symbol": bits}, "static": bits < 2} for bits in (3.0, 2.25, 1.5)]
    column = notation.with_best([*map(results.Cell, cells), None], SPACE)
    assert column == ["3.00", "**2.25**", "1.50", "–"]


def test_a_span_has_its_widest_margin():
    base = timed("base")
    steady, unsteady = timed("steady", base=[3, 3, 3]), timed("unsteady", base=[2, 2, 2.4])
    assert notation.ratio_span([(steady, base), (unsteady, base)]) == "2.0 to 3.0 (±20%)"
