"""What a suite without options measures: the state, the length, the clock and the space."""

import json

import pytest

from conftest import literal

from support.plugins import c_plugin

INSERT, ERASE, RANK = ({"mix": {name: 1}} for name in ("insert", "erase", "rank"))

# Leaves of 1024 bytes, which a build fills and an insert splits in halves.
FULL_LEAVES = """#include <array>
#include <memory>
#include "experiments/plugin.hpp"
using namespace dynseq;
struct leaf { std::array<unsigned char, 1024> bytes; size_type size = 0; };
struct leaves {
    explicit leaves(const bench::source& from) {
        for (const auto c : from.symbols) {
            if (all.empty() || all.back()->size == 1024) all.push_back(std::make_unique<leaf>());
            all.back()->bytes[all.back()->size++] = c;
        }
        n = from.symbols.size();
    }
    size_type size() const { return n; }
    size_type size_in_bytes() const { return 0; }
    size_type rank(size_type, symbol_type) const { return 0; }
    size_type select(size_type, symbol_type) const { return 0; }
    symbol_type access(size_type i) const {
        auto at = all.begin();
        while (i >= (*at)->size) i -= (*at++)->size;
        return (*at)->bytes[i];
    }
    void insert(size_type i, symbol_type c) {
        auto at = all.begin();
        while (i > (*at)->size) i -= (*at++)->size;
        leaf& target = **at;
        if (target.size == 1024) {
            leaf& next = **all.insert(at + 1, std::make_unique<leaf>());
            std::copy_n(&target.bytes[512], target.size = next.size = 512, next.bytes.begin());
            return put(i > 512 ? next : target, i > 512 ? i - 512 : i, c);
        }
        put(target, i, c);
    }
    void put(leaf& target, size_type i, symbol_type c) {
        std::copy_backward(&target.bytes[i], &target.bytes[target.size],
                           target.bytes.data() + target.size + 1);
        target.bytes[i] = c, ++target.size, ++n;
    }
    std::vector<std::unique_ptr<leaf>> all;
    size_type n;
};
const bench::registration it(
    {.name = "leaves", .description = "", .operations = {bench::op::access, bench::op::insert}},
    bench::make_string<leaves, const bench::source&>);
"""


def shaped(n, sigma=4):
    return [{"generator": "uniform", "n": n, "sigma": sigma}]


def test_leaves_are_as_full_as_after_long_use_whatever_a_build_makes_of_them(bench):
    (bench.folder / "leaves.cpp").write_text(FULL_LEAVES)
    run = bench.run(
        *["--plugin", "leaves.cpp"],
        structures=["leaves"],
        inputs=shaped([200_000, 280_000]),
        workloads=[{"mix": {"access": 1}, "operations": 9}, INSERT, INSERT | {"state": "built"}],
        measure=["space"],
    )
    # Over a doubling, a leaf is 1 / (2 ln 2) full on average. It has 32 bytes beside its symbols.
    slack = [cell["space"]["bits_per_symbol"] / 8 / 1.031 for cell in run.cells]
    assert slack == pytest.approx([1.386, 1.386, 2 / 1.1] * 2, rel=0.06)


@pytest.mark.parametrize(
    "structures, inputs, mix",
    [
        (["tuned", "dyn-wm", "he-munro", "sdsl-huff"], shaped(90_000), {"rank": 1, "select": 1}),
        (
            ["cspsi-btree", "dyn-spsi"],
            [{"generator": "uniform", "n": 30_000, "d": 2, "k": 8}],
            {"sum": 1},
        ),
    ],
)
def test_ageing_changes_the_structure_and_not_its_content(bench, structures, inputs, mix):
    workloads = [{"mix": mix, "operations": 500, "state": ["aged", "built"]}]
    cells = bench.run(structures=structures, inputs=inputs, workloads=workloads).cells
    assert len({(cell["checksum"], cell["workload"]["final_length"]) for cell in cells}) == 1
    for aged, built in zip(cells, cells[len(structures):]):
        is_static = aged["structure"].startswith("sdsl")
        assert (aged["space"]["bytes"] == built["space"]["bytes"]) == is_static


def test_a_structure_is_aged_once_for_all_workloads_of_an_input(bench):
    says = ("    array* self = malloc", 'if (length > 17000) puts("made"); array* self = malloc')
    run = bench.run(
        *["--plugin", c_plugin(bench, ("<string.h>", "<string.h>\n#include <stdio.h>"), says)],
        structures=["c-array"],
        inputs=shaped(30_000),
        workloads=[RANK | {"operations": 9}, INSERT, ERASE],
    )
    assert [cell.get("printed") for cell in run.cells] == ["made\n", None, None]


def test_n_stays_near_its_label(bench):
    run = bench.run(inputs=shaped(4096), workloads=[INSERT, ERASE], measure=["space"])
    assert [cell["workload"]["final_length"] for cell in run.cells] == [4505, 3687]


def test_a_trace_that_erases_more_than_there_is_is_refused(bench):
    run = bench.run(inputs=shaped(4096), workloads=[ERASE | {"operations": 5000}], status=2)
    assert "would erase 5000 elements of uniform/n=4096" in run.process.stderr


def test_a_steady_mix_covers_the_longest_cycle(bench):
    run = bench.run(
        structures=["tuned", literal("he-munro-plain")],
        inputs=shaped(40_000, 2),
        workloads=[{"mix": {"insert": 1, "erase": 1, "rank": 6}}],
        measure=["work"],
    )
    ours, papers = run.cells
    assert ours["checksum"] == papers["checksum"] and "marks" not in papers
    assert 1 <= papers["workload"]["updates"] / papers["updates_per_rebuild"] < 1.1
    assert papers["work"]["migrated"]["mean"] * papers["workload"]["operations"] > 39_000


def test_a_structure_that_rebuilds_itself_is_measured_over_a_whole_doubling(bench):
    run = bench.run(
        structures=["tuned", "he-munro", "gonzalez-navarro"],
        inputs=shaped(3000),
        workloads=[INSERT, INSERT | {"operations": "n"}],
        measure=["work", "space"],
    )
    usual, doubling = run.cells[:3], run.cells[3:]
    assert {cell["workload"]["final_length"] for cell in usual} == {3300}
    assert [cell.get("timed_over", {}).get("final_length") for cell in usual] == [None, 6000, 6000]
    for one, other in zip(usual[1:], doubling[1:]):
        assert one["work"]["migrated"]["mean"] > 1
        assert one["work"]["words"]["mean"] == pytest.approx(other["work"]["words"]["mean"], 0.05)


def chain_time(simulated, out):
    run = simulated.run(
        out=out,
        structures=[{"name": "known-chain", "params": {"steps": 3000}}],
        workloads=[{"mix": {"access": 1}, "operations": 100}],
        inputs=shaped(99, 1),
    )
    return run.cells[0]["time"]["ns_per_op"]


def test_time_that_others_ran_is_left_out_and_time_that_it_slept_is_not(simulated, monkeypatch):
    monkeypatch.setenv("SIMULATED_ABSENCE", "500")
    assert chain_time(simulated, "descheduled") == 3000
    monkeypatch.setenv("SIMULATED_SLEEP", "1")
    assert chain_time(simulated, "asleep") == 3500


def test_google_benchmarks_own_variables_change_nothing(simulated, monkeypatch):
    for name, value in [("MIN_WARMUP_TIME", "1"), ("LIST_TESTS", "true"), ("OUT", "stray")]:
        monkeypatch.setenv("BENCHMARK_" + name, value)
    assert chain_time(simulated, "out") == 3000 and not (simulated.folder / "stray").exists()


def test_the_papers_space_is_its_memory_and_not_its_reserve(bench):
    inputs, workloads = shaped(2**18, 64), [RANK | {"operations": 9}]
    structures = [literal("he-munro")]
    run = bench.run(structures=structures, inputs=inputs, workloads=workloads, measure=["space"])
    space = run.cells[0]["space"]
    assert space["bytes"] == pytest.approx(space["resident_bytes"], rel=0.1)
    assert space["bytes"] <= space["peak_bytes"] < 1.01 * space["bytes"]
    assert space["reserved_bytes"] > space["bytes"] / 2
    assert float(run.rows[0]["reserved_bits_per_symbol"]) > 0


def test_no_figure_bears_a_star(bench):
    run = bench.run(structures=["tuned", "naive"], precision=0.0001, seconds_per_cell=0)
    assert "*" not in run.process.stdout and "is_precise" not in json.dumps(run.record)
