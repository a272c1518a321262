"""The manual's figures are those of the kept runs."""

import collections
import json
import random
import re
import subprocess

import pytest
from conftest import BUILD, ROOT
from dynseq_manual import claims, notation, pages
from dynseq_manual.kept_run import Group, KeptRun
from dynseq_report import results
from dynseq_report.asked_tables import tables_for
from dynseq_report.default_layout import default_layout
from dynseq_report.measures import KNOWN, SPACE, TIME, best_rival, grouped
from dynseq_report.request import Request
from dynseq_report.sweeps import mark_distrusted
from dynseq_report.table_formats import to_markdown
from dynseq_report.tables import target_table

KEPT = [ROOT / "results" / name for name in pages.KEPT]
REFERENCE = ROOT / "results" / "reference"


def test_the_pages_are_as_the_command_writes_them():
    for path, text in pages.written_pages(ROOT, BUILD / "dynseq-bench").items():
        assert path.read_text() == text, f"run scripts/write-manual, which changes {path.name}"


def keys_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        schema = list(schema.values())
    for each in schema if isinstance(schema, list) else ():
        yield from keys_in(each)


def test_the_manual_names_every_key_of_a_suite():
    manual = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    keys = set(keys_in(json.loads((ROOT / "docs" / "suite.schema.json").read_text())))
    assert len(keys) > 100
    assert {key for key in keys if not re.search(rf'[`"]{re.escape(key)}[`"(]', manual)} == set()


def test_each_term_is_defined_once():
    prose = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    defined = re.findall(r"(?<![*\w`])\*(\w[\w -]*?)s?\*(?![*\w`])", prose)
    counts = collections.Counter(term.lower() for term in defined)
    assert counts["cell"] == 1
    assert [term for term, count in counts.items() if count > 1] == []


def test_each_headline_ratio_holds_within_a_tenth():
    verdicts = (ROOT / "docs" / "claims.md").read_text().partition("\n## ")[0]
    for text in ((ROOT / "README.md").read_text(), verdicts):
        figures = "".join(slot[0] for slot in pages.SLOT.finditer(text))
        assert "†" not in figures and max(map(int, re.findall(r"±(\d+)%", figures))) <= 10


def test_the_kept_run_bears_out_each_claim():
    assert pages.unfounded_claims(ROOT, KeptRun(REFERENCE)) == []


def scrambled(value, factor):
    if isinstance(value, dict):
        return {key: scrambled(each, factor) for key, each in value.items()}
    if isinstance(value, list):
        return [scrambled(each, factor) for each in value]
    return value * factor if type(value) in (int, float) else value


def test_each_verdict_is_a_claim_that_another_run_would_refute():
    run = KeptRun(REFERENCE)
    verdicts = {name for name, found in claims.findings(run).items() if isinstance(found, bool)}
    assert verdicts == set(pages.CLAIM.findall((ROOT / "docs" / "claims.md").read_text()))
    measured = [(cell, dict(cell.record)) for cell in run.all_cells]
    for seed in range(30):
        for cell, record in measured:
            for key in {"time", "space", "latency", "work"} & set(record):
                chance = random.Random(f"{seed} {key} {cell.name} {cell.input} {cell.workload}")
                cell.record[key] = scrambled(record[key], 2 ** chance.uniform(-4, 4))
            # Some claims compare two figures of one cell.
            chance = random.Random(f"{seed} {cell.structure}")
            space = cell.record.get("space", {})
            within = space.get("components", {})
            for figures, key in ((space, "unreserved_peak_bits_per_symbol"), (within, "payload")):
                if key in figures:
                    figures[key] *= 2 ** chance.uniform(-2, 2)
        if not (verdicts := verdicts - set(pages.unfounded_claims(ROOT, run))):
            break
    assert verdicts == set()


@pytest.mark.parametrize("page", ["README.md", "docs/performance.md", "docs/claims.md"])
def test_no_time_space_or_ratio_is_typed_into_the_prose(page):
    prose = pages.SLOT.sub("", (ROOT / page).read_text())
    assert re.findall(r"\d[\d.,]*\s(?:times|ns|µs|ms|bits\sper)\b", prose) == []


def test_the_kept_runs_are_whole_and_of_one_commit():
    runs = [results.load(folder) for folder in KEPT]
    for run in runs:
        assert [cell.record["id"] for cell in run.cells] == run.record["planned"]
        assert {cell.status for cell in run.cells} - {"unsupported"} == {"ok"}
        assert run.record["filter"] == "" and not run.record["left_out"]
    assert len({run.record["context"]["build"]["commit"] for run in runs}) == 1


def rivals_by_group(cells):
    rivals = (cell for cell in cells if cell.name.startswith("dyn-"))
    return grouped(rivals, lambda cell: (cell.get("input/name"), cell.workload))


@pytest.mark.parametrize(
    "folder, short, whole",
    [
        ("targets", "targets-least", "targets-speed"),
        ("targets", "targets-least", "targets-space"),
        ("targets-index", "english in small", "english"),
    ],
)
def test_no_rival_that_was_left_out_at_full_length_is_faster(folder, short, whole):
    """Several of DYNAMIC's structures are alike on some inputs, so a tenth counts as a tie."""
    run = KeptRun(ROOT / "results" / folder)
    again = rivals_by_group(KeptRun(ROOT / "results" / "close-rivals").all_cells)
    in_short = rivals_by_group(run.cells(short))
    compared = 0
    for key, raced in rivals_by_group(run.cells(whole)).items():
        # A repeated neighbour only lengthens a run, so it says nothing of dyn-rle on other symbols.
        inserted = "workload/settings/inserted"
        tried = [
            cell
            for cell in in_short.get(key, [])
            if cell.name != "dyn-rle" or cell.get(inserted) == raced[0].get(inserted)
        ]
        if tried:
            names = {each.name for each in raced}
            went_on = [cell for cell in tried if cell.name in names]
            for rival in (cell for cell in tried if best_rival(cell, went_on, TIME)[0] > 1 / 0.9):
                (at_length,) = (cell for cell in again[key] if cell.structure == rival.structure)
                others = [cell for cell in again[key] if cell.name in names]
                assert best_rival(at_length, others, TIME)[0] < 1, key
            compared += 1
    assert compared > 0


@pytest.mark.parametrize("folder", ["targets", "targets-index"])
def test_the_manual_and_the_targets_take_the_same_rival(folder):
    run = results.load(ROOT / "results" / folder)
    cells = {cell.record["id"]: cell for cell in run.cells}
    measures = {each.declared["key"]: each for each in KNOWN.values()}
    groups = grouped(run.cells, lambda cell: (cell.record["part"], cell.input, cell.workload))
    verdicts = [each for each in run.record["targets"] if "than" in each]
    assert verdicts
    for verdict in verdicts:
        cell = cells[verdict["cell"]]
        (part,) = (each for each in run.parts if each.name == cell.record["part"])
        measure = measures[verdict["figure"]]
        beside = [each for each in groups[part.name, cell.input, cell.workload] if measure.of(each)]
        found = [
            best_rival(cell, rivals, measure)
            for target in part.suite["targets"]
            if target["figure"] == verdict["figure"]
            and (rivals := [c for c in beside if re.search(target.get("than", "^$"), c.name)])
        ]
        named = [(lead, rival.structure) for lead, rival in found]
        assert (pytest.approx(verdict["measured"]), verdict["than"]) in named


def test_git_keeps_only_the_tables_that_the_manual_links_and_they_are_current():
    pages = [ROOT / "README.md", ROOT / "results" / "README.md", *ROOT.glob("docs/*.md")]
    links = [(p, re.findall(r"\]\((\S*tables/\S+\.md)\)", p.read_text())) for p in pages]
    linked = {(page.parent / link).resolve() for page, own in links for link in own}
    kept = subprocess.check_output(["git", "ls-files", "results/*/tables/*"], cwd=ROOT, text=True)
    assert {ROOT / name for name in kept.split()} == linked
    for folder in KEPT:
        run = results.load(folder)
        drawn = [to_markdown(each) for each in target_table(run.record["targets"])]
        for part in run.parts:
            mark_distrusted(part.cells)
        items = default_layout(run, {})[1]["tables"]
        for part in run.parts:
            items += [each | {"part": part.name} for each in part.suite.get("tables", [])]
        for item in (each for each in items if folder / f"tables/{each['name']}.md" in linked):
            drawn += map(to_markdown, tables_for(Request(run, item)))
        for path in (each for each in linked if each.parent.parent == folder):
            assert path.read_text() in drawn, f"run plots/dynseq-report, which changes {path}"


def timed(name, samples):
    median = sorted(samples)[len(samples) // 2]
    time = {f"ns_per_op{end}": median for end in ("", "_low", "_high")}
    time |= {"samples": samples, "calibration": {}}
    return results.Cell({"structure": name, "params": "", "time": time})


def test_a_lead_is_over_the_fastest_rival_and_a_loss_is_bold():
    ours = timed("ours", [10, 20, 10, 20, 10, 20, 10])
    slow = timed("dyn-slow", [40, 80, 40, 80, 40, 80, 40])
    fast = timed("dyn-fast", [20, 40, 22, 40, 20, 38, 20])
    assert Group([ours, slow, fast]).best_rival("ours", "dyn-") is fast
    assert notation.lead(ours, fast) == "2.00 ±10%"
    assert notation.lead(slow, ours) == "**0.250 ±1%**"
    assert notation.lead(ours, timed("brief", [30, 60])) == "3.0†"


def test_a_loss_in_space_is_bold_and_a_span_has_its_widest_margin():
    small, large = (results.Cell({"space": {"bits_per_symbol": each}}) for each in (1.5, 2.25))
    assert notation.against(small, [large], SPACE) == "1.50 / 2.25"
    assert notation.against(large, [large, small], SPACE) == "**2.25 / 1.50**"
    base = timed("base", [10] * 7)
    steady, unsteady = timed("steady", [30] * 7), timed("unsteady", [20] * 6 + [24])
    assert notation.ratio_span([(steady, base), (unsteady, base)]) == "2.0 to 3.0 (±20%)"
