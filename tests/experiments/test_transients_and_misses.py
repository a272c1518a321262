"""Marks on what is no steady state, and the measure `misses`."""

import html
import json
import re
import subprocess

import pytest

from conftest import ROOT, literal
from support.plugins import c_plugin, own_repository


def marks_of(run):
    return [[each["name"] for each in cell.get("marks", [])] for cell in run.cells]


def test_less_than_a_cycle_of_rebuilds_is_marked(bench):
    run = bench.run(
        structures=[literal("he-munro"), "gonzalez-navarro"],
        inputs=[{"generator": "uniform", "n": 2000, "sigma": 4}],
        workloads=[
            {"mix": {"insert": 1, "erase": 1}, "operations": ["0.4n", "n"], "state": "built"}
        ],
        measure=["work"],
    )
    assert marks_of(run) == [["part-of-a-cycle"], ["reconstruction"], [], ["reconstruction"]]
    short, _, whole, _ = (cell["work"]["migrated"]["mean"] * 2000 for cell in run.cells)
    assert short == 0 and whole > 1900 and run.cells[1]["updates_per_rebuild"] == 0


def test_a_trace_that_doubles_the_length_is_not_part_of_a_cycle(bench):
    workloads = [{"mix": {"insert": 1}, "operations": ["0.9n", "n"]}]
    assert marks_of(bench.run(structures=["he-munro"], workloads=workloads)) == [
        ["part-of-a-cycle"],
        [],
    ]


def test_a_reconstruction_and_a_caveat_show_beside_their_names(bench):
    row = {"group": "text", "work": "Some", "space": "n", "queries": "1", "updates": "1"}
    run = bench.run(
        structures=["tuned", "lee-park"],
        inputs=[{"name": "text", "generator": "uniform", "n": 2000, "sigma": 4}],
        bounds=[row | {"caveat": "it takes more", "structures": ["lee-park"]}],
    )
    subprocess.run([ROOT / "plots" / "dynseq-report", run.folder], check=True)
    for name in ("tables.txt", "tables/bounds.md", "tables/time.md", "figures/time.svg"):
        text = html.unescape((run.folder / name).read_text())
        assert re.search(r"(lee-park|Lee–Park) ?\[r\]", text), name
        assert not re.search(r"(tuned|_string) ?\[r\]", text), name
    assert "it takes more" in (run.folder / "tables" / "bounds.md").read_text()


def test_a_plugin_in_c_declares_its_rebuilds_and_its_own_calls(bench):
    more = """static uint64_t period(void* self) { return size(self); }
    static void cut(void* self, uint64_t i, uint64_t n) { while (n--) erase(self, i); }
    const dynseq_structure_v2"""
    own_repository(
        bench,
        ("plugin.c", "\nconst dynseq_structure_v2", more),
        ("plugin.c", ".max_sigma", ".updates_per_rebuild = period, .erase_range = cut, .max_sigma"),
    )
    mix = {"mix": {"erase_range": 1, "insert_run": 1}, "range_length": 4, "operations": 50}
    suite = {"structures": ["my-bits"], "inputs": [{"generator": "bits", "n": 500}]}
    run = bench.run("--plugin", "plugin.json", workloads=[mix], **suite)
    assert marks_of(run) == [["part-of-a-cycle", "emulated"]]
    assert run.cells[0]["emulated"] == ["insert_run"]


@pytest.fixture
def kernel(bench, monkeypatch):
    """Stands in for the kernel's counters: they are absent, or give the readings that are set."""
    (bench.folder / "kernel.c").write_text(
        """#define _GNU_SOURCE
        #include <dlfcn.h>
        #include <fcntl.h>
        #include <sys/syscall.h>
        long syscall(long call, long a, long b, long c, long d, long e, long f) {
            long (*real)(long, ...) = dlsym(RTLD_NEXT, "syscall");
            if (call == SYS_perf_event_open) return open("readings", O_RDONLY);
            return real(call, a, b, c, d, e, f);
        }"""
    )
    subprocess.run("cc -shared -fPIC kernel.c -o kernel.so".split(), cwd=bench.folder, check=True)
    monkeypatch.setenv("LD_PRELOAD", str(bench.folder / "kernel.so"))
    return lambda *numbers: (bench.folder / "readings").write_bytes(
        b"".join(each.to_bytes(8, "little") for each in numbers)
    )


def test_misses_come_from_the_hardware_where_it_counts(bench, kernel):
    kernel(*[4, 10, 10, 1000, 10, 20, 30], *[4, 90, 90, 9000, 210, 120, 430])
    (cell,) = bench.run(measure=["misses"]).cells
    per_op = {"instructions": 40, "branch_misses": 1, "cache_misses": 0.5, "l1_misses": 2}
    assert cell["misses"] == {"source": "hardware"} | per_op


def test_misses_are_simulated_and_say_so_where_the_counters_were_lent_to_others(bench, kernel):
    kernel(*[4, 10, 10, 1000, 10, 20, 30], *[4, 90, 50, 9000, 210, 120, 430])
    run = bench.run(measure=["misses"])
    assert run.cells[0]["misses"]["source"] == "callgrind"
    subprocess.run([ROOT / "plots" / "dynseq-report", run.folder], check=True)
    for name in ("tables.txt", "tables/cache-misses.md", "tables/branch-misses.tex", "report.html"):
        assert "simulated" in (run.folder / name).read_text(), name


def test_the_gates_counts_do_not_depend_on_the_memcpy_that_glibc_would_pick(bench, monkeypatch):
    suite = bench.suite(structures=["naive"], workloads=[{"mix": {"insert": 1}}])
    gate = ["gate", suite, "--baseline", "baseline.json", "--out", "out", "--overwrite"]
    assert bench(*gate, "--accept").returncode == 0
    monkeypatch.setenv("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-AVX_Fast_Unaligned_Load")
    assert bench(*gate, "--instructions-threshold", "0").returncode == 0
    assert "memcpy_avx" not in (bench.folder / "baseline.json").read_text()


def test_the_gate_judges_a_layout_by_its_simulated_misses(bench, kernel):
    suite = dict(
        structures=["c-array"],
        inputs=[{"generator": "uniform", "n": 8192, "sigma": 20}],
        workloads=[{"mix": {"access": 1}, "operations": 4096, "state": "built"}],
    )
    for name, stride in [("near.c", 1), ("far.c", 512)]:  # the same instructions and bytes
        c_plugin(
            bench,
            ("typedef struct {", f"static volatile uint64_t stride = {stride};\ntypedef struct {{"),
            ("malloc(length + 1)", "memset(malloc(length * 512), 1, length * 512)"),
            ("bytes[i] = (uint8_t)dynseq", "bytes[i * stride] = (uint8_t)dynseq"),
            ("->bytes[i]; }", "->bytes[i * stride]; }"),
            name=name,
        )
    (far,) = bench.run("--plugin", "far.c", measure=["misses"], **suite).cells
    assert far["misses"]["source"] == "callgrind" and far["misses"]["cache_bytes"] == [2**15, 2**20]
    assert 1 < far["misses"]["l1_misses"] < 1.5 and 10 < far["misses"]["instructions"] < 99
    gate = ["gate", "suite.json", "--baseline", "baseline.json", "--format", "json", "--plugin"]
    assert bench(*gate, "near.c", "--accept").returncode == 0
    (cell,) = json.loads(bench(*gate, "far.c").stdout)["cells"]
    worse = {row["measure"] for row in cell["measures"] if row["verdict"] == "worse"}
    assert worse == {"misses: first-level cache", "misses: last-level cache"}
