"""Each prior work's counted work and its space grow as its row of the paper's Table 1 says."""

import math

import pytest

from conftest import literal

SMALL, LARGE = 12, 22
WORKLOADS = [
    {"name": name, "mix": {name: 1}, "operations": 4200}
    for name in ("access", "rank", "select", "insert", "erase")
]


def counted(bench, structures, inputs, workloads=WORKLOADS):
    """The cells of a run, by structure, the input's place in the list, and workload."""
    run = bench.run(
        "--overwrite",
        structures=[name if name == "gupta" else literal(name) for name in structures],
        inputs=[each | {"name": str(at)} for at, each in enumerate(inputs)],
        workloads=[each | {"state": "built"} if "mix" in each else each for each in workloads],
        measure=["space", "work"],
    )
    assert {cell["status"] for cell in run.cells} == {"ok"}
    return {(c["structure"], int(c["input"]["name"]), c["workload"]["name"]): c for c in run.cells}


def mean(cell, counter):
    return cell["work"][counter]["mean"]


def bits(lg_n, density=0.5):
    return {"generator": "bits", "n": 2**lg_n, "density": density}


def test_the_bit_vectors_visit_lg_n_or_lg_n_over_lg_lg_n_nodes(bench):
    binary, wide = ["chan-2004", "blandford-blelloch"], ["chan-2007", "sadakane-navarro"]
    few = [each | {"operations": 1000} for each in WORKLOADS]
    few[3]["prior_share"] = 0.05  # straight after a bulk build, every insert splits its way up
    cells = counted(bench, binary + wide, [bits(SMALL), bits(LARGE)], few)
    for name in binary + wide:
        for workload in (each["name"] for each in WORKLOADS):
            small, large = (cells[name, at, workload] for at in (0, 1))
            descents = {"insert": 3, "erase": 3}.get(workload, 1)
            depths = [mean(each, "nodes") / descents for each in (small, large)]
            more = depths[1] - depths[0]
            per_node = [mean(each, "words") / mean(each, "nodes") for each in (small, large)]
            if name in binary:  # one node for each doubling, less what the leaves have grown
                assert 0.6 * (LARGE - SMALL) < more < LARGE - SMALL, (name, workload)
                assert per_node[1] < 2 * per_node[0], (name, workload)
            else:  # one for each 2 sqrt(lg n) times, and less than a word for each possible child
                assert 0 < more < (LARGE - SMALL) / math.log2(LARGE) * 1.5, (name, workload)
                assert per_node[1] < 4 * math.sqrt(LARGE), (name, workload)


def test_the_bit_vectors_take_the_space_of_their_rows(bench):
    names = ["chan-2004", "chan-2007", "sadakane-navarro", "blandford-blelloch", "gupta"]
    inputs = [bits(14), bits(LARGE), bits(LARGE, 0.01), bits(LARGE, 0.001), bits(LARGE, 0)]
    cells = counted(bench, names, inputs, WORKLOADS[:1])

    def space(name, at):
        return cells[name, at, "access"]["space"]["bits_per_symbol"]

    for name in ("chan-2004", "chan-2007"):  # O(n), whatever the entropy
        assert 2 < space(name, 1) == space(name, 3) < 4
    assert space("sadakane-navarro", 1) < 0.7 * space("sadakane-navarro", 0)
    directories = space("blandford-blelloch", 4)  # of its pages, for the most that n bits can need
    assert directories < 0.12
    for at in (1, 2, 3):
        entropy = cells["gupta", at, "access"]["input"]["h0"]
        assert entropy < space("blandford-blelloch", at) - directories < 4 * entropy
        assert entropy < space("gupta", at) < entropy + 0.5


def test_only_sadakane_navarro_never_lets_splits_cascade(bench):
    grow = [{"name": "grow", "kind": "grow", "positions": "back"}]
    cells = counted(bench, ["sadakane-navarro"], [bits(18)], grow)
    assert cells["sadakane-navarro", 0, "grow"]["work"]["splits"]["max"] <= 4
    insert = [WORKLOADS[3]]
    cells = counted(bench, ["chan-2007"], [bits(LARGE)], insert)
    assert cells["chan-2007", 0, "insert"]["work"]["splits"]["max"] > 4


def test_lee_park_takes_lg_n_for_each_lg_lg_n_bits_and_amortizes(bench):
    inputs = [
        {"generator": "uniform", "n": 2**lg_n, "sigma": sigma}
        for lg_n, sigma in [(16, 2), (16, 16), (16, 256), (21, 16)]
    ]
    same_spot = {"name": "spot", "mix": {"insert": 1}, "positions": "same-spot", "operations": 4000}
    cells = counted(bench, ["lee-park"], inputs, [WORKLOADS[1], same_spot])
    one, sixteen, two_levels, longer = (
        mean(cells["lee-park", at, "rank"], "nodes") for at in range(4)
    )
    assert sixteen < 1.15 * one and 1.9 * sixteen < two_levels < 2.1 * sixteen
    assert 3 < (longer - sixteen) / 4 < 5  # four descents, each over 32 times as much
    nodes = cells["lee-park", 3, "spot"]["work"]["nodes"]
    assert nodes["mean"] < 3 * longer and nodes["max"] > 5 * nodes["mean"]


@pytest.mark.parametrize("sigma", [2, 16, 1000])
def test_gupta_answers_in_constant_time_and_updates_in_n_to_the_epsilon(bench, sigma):
    inputs = [{"generator": "uniform", "n": 2**lg_n, "sigma": sigma} for lg_n in (16, 20)]
    queries = [each | {"prior_share": 1 / 300 - 1 / 400} for each in WORKLOADS[:3]]
    cells = counted(bench, ["gupta"], inputs, queries + WORKLOADS[3:4])
    for workload in ("access", "rank", "select"):
        small, large = (cells["gupta", at, workload] for at in (0, 1))
        assert mean(large, "words") < 1.2 * mean(small, "words")
        assert 2 <= large["work"]["nodes"]["max"] <= 6  # three descents of height two
    small, large = (mean(cells["gupta", at, "insert"], "words") for at in (0, 1))
    assert 2.5 < large / small < 5  # the square root of 16
