"""What scripts/write-manual writes, and its notation."""

import subprocess

from conftest import BUILD, ROOT
from dynseq_manual import notation, pages
from dynseq_manual.kept_run import Group
from dynseq_report import results
from dynseq_report.measures import SPACE


def test_the_pages_can_be_written():
    written = pages.written_pages(ROOT, BUILD / "dynseq-bench")
    assert "`leaf_bits`" in written[ROOT / "docs" / "structures.md"]


def test_the_catalog_is_that_of_the_adapters():
    printed = subprocess.check_output([BUILD / "dynseq-bench", "catalog"])
    assert printed == (ROOT / "experiments" / "adapters" / "catalog.json").read_bytes()


def timed(name, **over):
    time = {f"ns_per_op{end}": 1 for end in ("", "_low", "_high")} | {"over": over}
    setting = {"part": "", "problem": "", "input": {"name": "", "n": 1, "sigma": 1}}
    names = {"structure": name, "params": "", "workload": {"name": ""}}
    return results.Cell(setting | names | {"time": time})


def test_a_lead_is_over_the_fastest_rival_and_a_loss_is_bold():
    ours = timed("ours", slow=[0.25, 0.25, 0.25])
    slow, fast = timed("slow", ours=[4, 4, 4]), timed("fast", ours=[2, 1.9, 2.2])
    assert Group([ours, slow, fast]).best_rival("ours", "slow|fast") is fast
    assert notation.lead(ours, fast) == "2.00 ±10%"
    assert notation.lead(slow, ours) == "**0.250 ±1%**"
    assert notation.lead(ours, timed("brief", ours=[3])) == "3.0†"


def test_a_loss_in_space_is_bold_and_a_span_has_its_widest_margin():
    small, large = (results.Cell({"space": {"bits_per_symbol": each}}) for each in (1.5, 2.25))
    assert notation.against(small, [large], SPACE) == "1.50 / 2.25"
    assert notation.against(large, [large, small], SPACE) == "**2.25 / 1.50**"
    base = timed("base")
    steady, unsteady = timed("steady", base=[3, 3, 3]), timed("unsteady", base=[2, 2, 2.4])
    assert notation.ratio_span([(steady, base), (unsteady, base)]) == "2.0 to 3.0 (±20%)"
