"""Every registered structure against the oracle, through the harness, on awkward inputs."""

import re

import pytest

QUERIES = {"access": 1, "rank": 1, "select": 1}
EVERYTHING = QUERIES | {"insert": 2, "erase": 2}
PATTERNS = ["uniform", "sequential", "front", "back", "hotspot", "same-spot", "sawtooth"]


@pytest.fixture
def structures(bench):
    names = re.findall(r"^  (\S+) .*\n +access, rank", bench("list").stdout, re.MULTILINE)
    assert len(names) >= 24
    small_rank = [(name, {"rank_support": "v5"}) for name in ("sdsl-bv", "sdsl-huff", "sdsl-wm")]
    others = [("dyn-wm", {"leaf_bits": 256}), ("dyn-gap", {"leaf_gaps": 8192}), *small_rank]
    return names + [{"name": name, "params": params} for name, params in others]


def check(bench, structures, **suite):
    run = bench.run(structures=structures, measure=["space"], **suite)
    ran = (row for row in run.rows if row["status"] == "ok")
    return {row["structure"] + (row["params"] and f"({row['params']})") for row in ran}


def test_small_and_odd_alphabets_and_lengths(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"generator": "zipf", "n": [0, 1, 700], "sigma": [1, 2, 3, 256, 257]}],
        workloads=[
            {"mix": QUERIES, "operations": 300, "symbols": "uniform"},
            {"mix": {"access": 1, "rank": 1}, "operations": 300, "symbols": "uniform"},
            {"mix": QUERIES | {"insert": 2}, "operations": 300, "symbols": "uniform"},
            {"kind": "build"},
            {"mix": EVERYTHING, "operations": 500, "symbols": "uniform"},
            {"kind": "grow"},
            {"kind": "drain"},
        ],
    )
    assert len(ran) == len(structures)


def test_the_range_queries(bench):
    ranges = {"range_count": 1, "quantile": 1, "next_value": 1, "for_each_symbol": 1}
    names = ["tuned", "tuned-compressed", "he-munro", "sdsl-wm", "sdsl-wt"]
    ran = check(
        bench,
        names + ["naive"],
        inputs=[{"generator": "zipf", "n": [1, 9000], "sigma": [1, 2, 200, 256, 70_000, "2^32"]}],
        workloads=[
            {
                "mix": ranges,
                "operations": 120,
                "range_length": [1, 700],
                "symbols": ["text", "uniform"],
            },
            {"mix": ranges | EVERYTHING, "operations": 200, "range_length": 50},
        ],
    )
    assert ran == set(names)


def test_the_largest_alphabet(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"generator": "uniform", "n": 300, "sigma": "2^32"}],
        workloads=[{"mix": mix, "operations": 300} for mix in (QUERIES, EVERYTHING, {"insert": 1})],
    )
    assert {"tuned", "dyn-wm", "dyn-rle", "sdsl-wm", "naive"} <= ran


def test_every_pattern_on_real_input(bench, structures):
    ran = check(
        bench,
        structures,
        inputs=[{"corpus": "dna", "n": 40_000}, {"corpus": "english", "n": 9000, "bwt": True}],
        workloads=[
            {"mix": QUERIES, "operations": 500},
            {"mix": {"access": 1, "rank": 1}, "operations": 500},
            {"mix": EVERYTHING, "operations": 1000, "positions": PATTERNS},
        ],
    )
    assert {"dyn-huff", "sdsl-huff-rrr", "sdsl-hyb", "sdsl-gmr"} <= ran


def test_long_runs_and_sparse_bits(bench, structures):
    ran = check(
        bench,
        [each for each in structures if "dyn-" in str(each) or "sdsl-" in str(each)],
        inputs=[
            {"generator": "bits", "n": 70_000, "density": [0, 0.001, 0.99, 1]},
            {"generator": "runs", "n": 70_000, "sigma": [4, 300], "mean_run": 3000},
        ],
        workloads=[
            {"mix": QUERIES, "operations": 300, "symbols": "uniform"},
            {"mix": {"access": 1, "rank": 1}, "operations": 300},
            {"mix": QUERIES | {"insert": 2}, "operations": 300, "positions": ["front", "uniform"]},
            {"mix": EVERYTHING, "operations": 300, "inserted": "neighbour"},
        ],
    )
    assert {"dyn-gap", "dyn-rle", "sdsl-sd", "sdsl-rlmn", "sdsl-hyb"} <= ran


def test_partial_sums(bench):
    sums = ["cspsi-btree", "cspsi-btree-amortized", "cspsi-red-black", "dyn-spsi"]
    mix = {"access": 1, "sum": 1, "search": 1, "update": 2, "insert": 2, "erase": 2}
    ran = check(
        bench,
        sums,
        inputs=[{"generator": "uniform", "n": [0, 900], "d": [1, 5], "k": [1, 32]}],
        workloads=[
            {"mix": mix, "operations": 1500, "positions": ["uniform", "sawtooth", "same-spot"]},
            {"mix": {"erase": 1, "search": 1}},
            {"kind": "grow"},
            {"kind": "build"},
        ],
    )
    assert ran == set(sums)


def test_text_collections(bench):
    names = re.findall(r"^  (\S+) .*\n +(?:\w+, )*count[,;]", bench("list").stdout, re.MULTILINE)
    (bench.folder / "records.fa").write_text(">a\nACGT\nAC\n>empty\n>b\nacgt\n")
    names += [
        {"name": "sdsl-csa", "params": {"rank_support": "v", "sampling": ["text", "rows"]}},
        {"name": "sdsl-csa", "params": {"rrr": True}},
    ]
    queries = {"count": 2, "locate": 1}
    mixes = [queries | {"extract": 1}, queries | {"insert": 1}, queries | {"insert": 1, "erase": 1}]
    mixes.append({"count": 2, "insert": 1})
    ran = check(
        bench,
        names,
        inputs=[
            {"corpus": "english", "n": 1500, "documents": ["whole", "lines"]},
            {"file": "records.fa", "documents": "records"},
            {
                "generator": "runs",
                "n": 900,
                "sigma": [1, 5, 256],
                "documents": "pieces",
                "piece_length": 40,
            },
        ],
        workloads=[{"mix": mix, "operations": 25, "pattern_length": 3} for mix in mixes]
        + [{"kind": kind} for kind in ("build", "grow", "drain")]
        + [{"kind": "build", "batch": 7}],
    )
    assert len(ran) == 14
