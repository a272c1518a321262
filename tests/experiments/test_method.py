"""The meters and the order of the passes, seen through structures whose behaviour is known."""

import os
import re
import subprocess
from pathlib import Path

import pytest

INSERTS = [{"name": "edit", "mix": {"insert": 1}, "operations": 100, "state": "built"}]


def with_params(**params):
    return [{"name": "planted", "params": params}]


def test_known_bytes_measure_as_that(planted):
    workloads = [{"mix": {"rank": 1}, "operations": 9, "state": "built"}]
    run = planted.run(structures=with_params(ballast=[100_000, 50_000_000]), workloads=workloads)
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
    # The scratch structure of the warm-up is shorter than this input.
    inputs = [{"generator": "bits", "n": 20_000}]
    structures = with_params(tag=[1, 2, 3])
    planted.run(
        structures=structures, inputs=inputs, workloads=INSERTS, repetitions=3, measure=["time"]
    )
    lines = [line.split() for line in log.read_text().splitlines()]
    assert "".join(tag for tag, length in lines if length == "20049") == "123231312123"
    assert {length for _, length in lines} <= {"20049", "16433"}


def test_the_warm_up_has_other_arguments_and_cold_caches_have_none(planted, monkeypatch):
    log = planted.folder / "log"
    monkeypatch.setenv("PLANTED_RANKS", str(log))

    def ranks(cache):
        log.write_text("")
        run = planted.run(
            out=cache,
            structures=["planted"],
            inputs=[{"generator": "bits", "n": 50_000}],
            workloads=[{"mix": {"rank": 1}, "operations": 20, "cache": cache}],
            repetitions=1,
            measure=["time"],
        )
        return run.cells[0], log.read_text().split()

    (cold, plain), (warm, warmed) = ranks("cold"), ranks("warm")
    assert plain == 2 * plain[:20] and cold["time"]["warm_up_operations"] == 0
    assert warmed[:20] == warmed[-20:] == plain[:20] and warm["checksum"] == cold["checksum"]
    assert len(warmed) - 40 == warm["time"]["warm_up_operations"] > 0
    assert len(set(warmed[20:40]) & set(plain)) <= 1


def test_the_heap_owes_nothing_to_the_harness(planted, monkeypatch):
    def place(out, **changes):
        monkeypatch.setenv("PLANTED_PLACES", str(planted.folder / (out + ".log")))
        planted.run(out=out, measure=["space"], workloads=INSERTS, **changes)
        return int((planted.folder / (out + ".log")).read_text()) % 4096

    alone = place("a", structures=["planted"])
    monkeypatch.setenv("PADDING", "x" * 777)
    assert place("b" * 99, structures=["dyn-wm", "planted"], description="y" * 5000) == alone


def test_resident_space_holds_all_that_was_touched_and_no_huge_page(bench, monkeypatch):
    monkeypatch.setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
    inputs = [{"generator": "bits", "n": [1000, "2^22"]}]
    run = bench.run(structures=["tuned", "dyn-bv", "naive"], inputs=inputs, measure=["space"])
    for space in (cell["space"] for cell in run.cells):
        assert 0.97 * space["bytes"] <= space["resident_bytes"] <= 1.1 * space["bytes"] + 100_000
        assert space["huge_page_bytes"] == 0


def test_huge_pages_can_be_asked_for(bench):
    inputs = [{"generator": "bits", "n": "2^24"}]
    workloads = [{"mix": {"access": 1}, "operations": 100}]
    run = bench.run(structures=["naive"], inputs=inputs, workloads=workloads, huge_pages=True)
    assert run.cells[0]["huge_pages"] and run.cells[0]["status"] == "ok"
    setting = Path("/sys/kernel/mm/transparent_hugepage/enabled").read_text()
    mode = re.search(r"\[(\w+)]", setting)[1]
    assert run.record["context"]["machine"]["huge_pages"] == mode
    without = bench.run(out="small", structures=["naive"], inputs=inputs, workloads=workloads)
    assert not without.cells[0]["huge_pages"] and without.cells[0]["space"]["huge_page_bytes"] == 0


def test_a_percentile_needs_ten_operations_beyond_it(bench):
    workloads = [{"mix": {"rank": 1}, "operations": [19, 999, 1000, 100_000]}]
    rows = bench.run(workloads=workloads, measure=["latency"]).rows
    given = [[bool(row[f"{name}_ns"]) for name in ("max", "p50", "p99", "p9999")] for row in rows]
    assert given == [[place <= row for place in range(4)] for row in range(4)]


def test_a_harness_of_bytes_or_bits_is_frugal(bench):
    """The peak of dynseq-bench itself, which holds the input, the oracle and the trace."""

    def peak(n, sigma, state="built"):
        suite = bench.suite(
            inputs=[{"generator": "uniform", "n": n, "sigma": sigma}],
            workloads=[{"mix": {"rank": 1, "insert": 1}, "operations": 50_000, "state": state}],
            measure=["space"],
        )
        command = bench.command("run", suite, "--out", bench.folder / f"{n}-{sigma}-{state}")
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return 1024 * usage.ru_maxrss

    assert peak(2**26, 256) - peak(2**25, 256) < 3 * 2**25
    assert peak(2**23, 256, "aged") - peak(2**22, 256, "aged") < 4 * 2**22
    assert peak(2**28, 2) - peak(2**27, 2) < 2**27 / 2


def calibration(bench):
    process = bench("calibrate")
    rows = dict(re.findall(r"^(\w.*?)  .* (ok|OFF)$", process.stdout, re.MULTILINE))
    assert len(rows) == 11
    return {subject for subject, verdict in rows.items() if verdict == "OFF"}, process.returncode


def test_calibrate_passes_an_instrument_that_is_right(simulated):
    assert calibration(simulated) == (set(), 0)


def test_calibrate_finds_a_clock_that_runs_fast(simulated, monkeypatch):
    monkeypatch.setenv("SIMULATED_PERCENT", "107")
    assert calibration(simulated) == ({"a fixed spin", "its median latency", "a planted pause"}, 1)


def test_calibrate_finds_a_cost_that_is_added_to_each_operation(simulated, monkeypatch):
    monkeypatch.setenv("SIMULATED_OVERHEAD", "20")
    off = {"an empty operation", "an empty call through the C interface", "twice the work"}
    off |= {"a pointer chase in the caches", "a pointer chase past the caches"}
    assert calibration(simulated) == (off, 1)


def test_the_real_subjects_hold_the_bytes_that_calibrate_expects(bench):
    assert not calibration(bench)[0] & {"bytes held", "bytes resident"}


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


@pytest.mark.parametrize(
    "structure, shape",
    [
        ("tuned", {"sigma": 4}),
        ("fm-tuned", {"sigma": 4, "documents": "pieces", "piece_length": 50}),
    ],
)
def test_each_kind_of_workload_can_be_warmed_up_and_timed(bench, structure, shape):
    run = bench.run(
        structures=[structure],
        inputs=[{"generator": "uniform", "n": 500, **shape}],
        workloads=[{"kind": kind} for kind in ("build", "grow", "drain")],
    )
    assert [cell["time"]["ns_per_op"] > 0 for cell in run.cells] == [True] * 3
