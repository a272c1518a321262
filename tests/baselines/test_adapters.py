"""Every registered structure against the oracle, through the harness, on awkward inputs."""

import re

import pytest

QUERIES = {"access": 1, "rank": 1, "select": 1}
EVERYTHING = QUERIES | {"insert": 2, "erase": 2}
PATTERNS = ["uniform", "sequential", "front", "back", "hotspot", "same-spot", "sawtooth"]


@pytest.fixture
def structures(bench):
    names = re.findall(r"^  (\S+) .*\n +access, rank", bench("list").stdout, re.MULTILINE)
    assert len(names) >= 11
    return names + [{"name": "dyn-wm", "params": {"leaf_bits": 256}}]


def check(bench, structures, **suite):
    run = bench.run(structures=structures, measure=["space"], **suite)
    return {row["structure"] for row in run.rows if row["status"] == "ok"}


def test_small_and_odd_alphabets_and_lengths(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"generator": "zipf", "n": [0, 1, 700], "sigma": [1, 2, 3, 256, 257]}],
        workloads=[
            {"mix": QUERIES, "operations": 300, "symbols": "uniform"},
            {"mix": EVERYTHING, "operations": 500, "symbols": "uniform"},
            {"kind": "grow"},
            {"kind": "drain"},
        ],
    )
    assert len(ran) == len(structures) - 1


def test_the_largest_alphabet(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"generator": "uniform", "n": 300, "sigma": "2^32"}],
        workloads=[{"mix": mix, "operations": 300} for mix in (QUERIES, EVERYTHING)],
    )
    assert {"tuned", "dyn-wm", "sdsl-wm", "naive"} <= ran


def test_every_pattern_on_real_input(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"corpus": "dna", "n": 40_000}, {"corpus": "english", "n": 9000, "bwt": True}],
        workloads=[
            {"mix": QUERIES, "operations": 500},
            {"mix": EVERYTHING, "operations": 1000, "positions": PATTERNS},
        ],
    )
    assert {"dyn-huff", "sdsl-huff-rrr"} <= ran


def test_partial_sums(bench):
    sums = ["cspsi-btree", "cspsi-btree-amortized", "cspsi-red-black", "dyn-spsi"]
    mix = {"access": 1, "sum": 1, "search": 1, "update": 2, "insert": 2, "erase": 2}
    ran = check(
        bench,
        sums,
        inputs=[{"generator": "uniform", "n": [0, 900], "d": [1, 5], "k": [1, 32]}],
        workloads=[
            {"mix": mix, "operations": 1500, "positions": ["uniform", "sawtooth", "same-spot"]},
            {"mix": {"erase": 1, "search": 1}, "operations": 2000},
            {"kind": "grow"},
            {"kind": "build"},
        ],
    )
    assert ran == set(sums)


def test_text_collections(bench):
    names = re.findall(r"^  (\S+) .*\n +.*count, locate", bench("list").stdout, re.MULTILINE)
    (bench.folder / "records.fa").write_text(">a\nACGT\nAC\n>empty\n>b\nacgt\n")
    queries = {"count": 2, "locate": 1}
    mixes = [queries | {"extract": 1}, queries | {"insert": 1}, queries | {"insert": 1, "erase": 1}]
    ran = check(
        bench,
        names,
        inputs=[
            {"corpus": "english", "n": 1500, "documents": ["whole", "lines"]},
            {"file": "records.fa", "documents": "records"},
            {
                "generator": "runs",
                "n": 900,
                "sigma": [1, 256],
                "documents": "pieces",
                "piece_length": 40,
            },
        ],
        workloads=[{"mix": mix, "operations": 25, "pattern_length": 3} for mix in mixes]
        + [{"kind": kind} for kind in ("build", "grow", "drain")],
    )
    assert len(ran) == 8
