"""The meters and the order of the passes, seen through structures whose behaviour is known."""

import pytest

INSERTS = [{"name": "edit", "mix": {"insert": 1}, "operations": 100}]


def with_params(**params):
    return [{"name": "planted", "params": params}]


def test_known_bytes_measure_as_that(planted):
    run = planted.run(structures=with_params(ballast=[100_000, 50_000_000]))
    for cell in run.cells:
        held = cell["settings"]["ballast"] + 4 * 3000
        page = 4096 if held > 1 << 17 else 0  # the allocator maps large blocks
        assert held <= cell["space"]["bytes"] <= held + page + 256
        assert cell["space"]["bits_per_symbol"] == pytest.approx(8 * cell["space"]["bytes"] / 3000)
        assert cell["space"]["claimed_bytes"] == 1
    assert run.cells[1]["space"]["resident_bytes"] == pytest.approx(50e6, rel=0.05)


def test_the_peak_holds_a_burst_that_is_gone_afterwards(planted):
    run = planted.run(structures=with_params(burst=5_000_000), workloads=INSERTS)
    space = run.cells[0]["space"]
    assert space["bytes"] < 30_000
    assert space["peak_bytes"] - space["bytes"] == pytest.approx(5e6, abs=5000)


def test_a_planted_pause_is_the_slowest_operation(planted):
    cell = planted.run(structures=with_params(fault="pause"), workloads=INSERTS).cells[0]
    assert cell["latency"]["slowest"][0]["index"] == 49
    assert cell["latency"]["raw_max_ns"] >= cell["latency"]["max_ns"] >= 30e6
    assert cell["time"]["ns_per_op"] >= 30e6 / 100
    assert len(cell["latency"]["replays"]) == 3


def test_prior_inserts_are_not_measured(planted):
    workload = INSERTS[0] | {"prior_inserts": 60}
    cell = planted.run(structures=with_params(fault="pause"), workloads=[workload]).cells[0]
    assert cell["workload"]["operations"] == 100
    assert cell["workload"]["final_length"] == 3160
    assert cell["latency"]["max_ns"] < 30e6


def test_structures_take_turns_from_the_same_state(planted, monkeypatch):
    log = planted.folder / "log"
    monkeypatch.setenv("PLANTED_LOG", str(log))
    planted.run(
        structures=with_params(tag=[1, 2, 3]), workloads=INSERTS, repetitions=3, measure=["time"]
    )
    tags, lengths = zip(*(line.split() for line in log.read_text().splitlines()))
    assert "".join(tags) == "123" + "231" + "312" + "123"
    assert set(lengths) == {"3049"}


def test_the_work_depends_on_the_seed_and_on_nothing_else_in_the_suite(bench):
    alone = bench.run(out="alone").rows[0]["checksum"]
    crowded = bench.run(
        out="crowded",
        structures=["naive", "tuned"],
        inputs=[
            {"generator": "bits", "n": 10},
            {"name": "same", "generator": "zipf", "n": 3000, "sigma": 20, "exponent": 1},
        ],
        workloads=[
            {"kind": "build"},
            {"name": "same", "mix": {"rank": 1}, "operations": 200, "independent": True},
        ],
    )
    assert {r["checksum"] for r in crowded.rows if r["input"] == r["workload"]} == {alone}
    assert bench.run(out="reseeded", seed=2).rows[0]["checksum"] != alone
