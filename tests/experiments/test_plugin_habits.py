"""Plugins that use threads, print, read, or keep their data where the meter does not look."""

import json
import shutil
import subprocess

import pytest

from conftest import ROOT
from support.plugins import EVERYTHING, c_plugin

HEADERS = ["omp", "pthread", "semaphore", "stdio", "sys/mman", "sys/syscall", "unistd"]
INCLUDES = ("<string.h>", "<string.h>\n" + "".join(f"#include <{each}.h>\n" for each in HEADERS))
CREATION = "    *self = (array){bytes"
NO_FREE = ("free(((array*)self)->bytes);", "")


def run(bench, *changes, status=0, **suite):
    plugin = c_plugin(bench, INCLUDES, *changes)
    usual = dict(structures=["c-array"], workloads=EVERYTHING, time_limit_s=20)
    measure = ["time", "space", "latency"]
    return bench.run("--plugin", plugin, status=status, **usual | {"measure": measure} | suite)


def in_creation(code):
    return CREATION, code + CREATION


def storage(code):
    return ("malloc(length + 1);", code), ("length, length + 1}", "length, 1 << 20}"), NO_FREE


def test_a_constructor_may_use_openmp(bench, monkeypatch):
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "-fopenmp")
    loop = "    for (uint64_t i = 0; i < length"
    (cell,) = run(bench, (loop, "#pragma omp parallel for num_threads(3)\n" + loop)).cells
    assert cell["message"] == "" and "time" in cell


def test_a_structure_may_depend_on_its_own_thread(bench):
    worker = """static sem_t asked, done; static pthread_t worker;
    static void* serve(void* none) { for (;; sem_post(&done)) sem_wait(&asked); return none; }
    typedef struct {"""
    (cell,) = run(
        bench,
        ("typedef struct {", worker),
        in_creation("if (!worker) pthread_create(&worker, 0, serve, 0);"),
        ("    if (self->length ==", "sem_post(&asked); sem_wait(&done); if (self->length =="),
    ).cells
    assert cell["message"] == "" and "time" in cell and "latency" in cell


def test_updates_in_a_shared_mapping_stay_in_their_pass_and_are_resident(bench):
    shared = "mmap(0, 1 << 20, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);"
    inputs = [{"generator": "zipf", "n": 400000, "sigma": 20}]
    (cell,) = run(bench, *storage(shared), inputs=inputs).cells
    assert cell["message"] == "" and 400000 < cell["space"]["resident_bytes"] < 480000


def test_the_end_of_what_is_printed_is_kept(bench):
    noise = 'for (int i = 0; i < 200000; ++i) puts("0123456789"); printf("read %d", getchar());'
    finished = run(bench, in_creation(noise), measure=["space"])
    (cell,) = finished.cells
    assert len(cell["printed"]) <= 2000 and cell["printed"].endswith("0123456789\nread -1")
    assert cell["space"]["bytes"] < 16000 and "c-array has printed" in finished.process.stdout


def test_endless_printing_meets_the_time_limit(bench):
    (cell,) = run(bench, in_creation('for (;;) puts("more");'), status=1, time_limit_s=0.3).cells
    assert cell["status"] == "timeout" and "more\nmore" in cell["printed"]


def test_printing_while_loading_spoils_no_output(bench):
    plugin = c_plugin(bench, INCLUDES, ("return &plugin;", 'puts("hello"); return &plugin;'))
    assert "hello" not in bench("list", "--plugin", plugin).stdout


def test_a_crash_in_destroy_fails_the_cell(bench):
    (cell,) = run(bench, (NO_FREE[0], "abort();"), status=1, measure=["space"]).cells
    assert cell["status"] == "crashed" and cell["message"].startswith("while it was destroyed")


@pytest.mark.parametrize(
    "code",
    [
        "0; static uint8_t fixed[1 << 24]; bytes = fixed;",
        "0; static uint8_t fixed[1 << 20] = {1}; bytes = fixed;",
        "mmap(0, 1 << 28, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);",
        "malloc(1 << 28);",
    ],
)
def test_space_is_the_part_in_use_of_a_static_array_or_a_reserve(bench, code):
    inputs = [{"generator": "zipf", "n": 400000, "sigma": 20}]
    (cell,) = run(bench, *storage(code), inputs=inputs, measure=["space"]).cells
    for figure in ("bits_per_symbol", "peak_bits_per_symbol"):
        assert cell["space"][figure] == pytest.approx(8, rel=0.025)
    assert "marks" not in cell


def test_space_that_the_meter_cannot_see_wins_nothing(bench):
    finished = run(
        bench,
        *storage("(uint8_t*)syscall(SYS_mmap, 0, 1 << 20, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);"),
        structures=["c-array", "tuned", "naive"],
        inputs=[{"generator": "zipf", "n": 400000, "sigma": 20}],
        workloads=[{"mix": {"access": 1}, "operations": 99}],
        measure=["space"],
        targets=[{"cells": "^c-array", "figure": "bits_per_symbol", "at_most": 10**6}],
    )
    marks = [[each["name"] for each in cell.get("marks", [])] for cell in finished.cells]
    assert marks == [["unseen-space"], [], []] and not finished.record["targets"][0]["met"]
    assert "? the structure may hold memory" in finished.process.stdout
    assert "smallest" not in finished.process.stdout
    subprocess.run([ROOT / "plots" / "dynseq-report", finished.folder], check=True)
    tables = finished.folder / "tables"
    assert "**" not in (tables / "space.md").read_text().split("\n", 1)[1].replace("*uni", "")
    assert "the meter cannot see" in (tables / "space.md").read_text()


def test_blocks_that_the_allocator_caches_raise_no_doubt(bench):
    churn = """for (int size = 24; size < 1040; size += 16) {
        char* volatile blocks[7];
        for (int at = 0; at < 7; ++at) blocks[at] = memset(malloc(size), 1, size);
        for (int at = 0; at < 7; ++at) free(blocks[at]);
    }"""
    (cell,) = run(bench, in_creation(churn), measure=["space"]).cells
    assert cell["space"]["resident_bytes"] > 10 * cell["space"]["peak_bytes"]
    assert "marks" not in cell
    shutil.rmtree(bench.folder / "out")
    (calm,) = run(bench, measure=["space"]).cells
    assert calm["space"]["hole_bytes"] < cell["space"]["hole_bytes"] / 10


def test_a_system_without_smaps_rollup_lacks_only_the_resident_figure(bench, monkeypatch):
    (bench.folder / "hide.c").write_text(
        """#include <string.h>
        int openat(int, const char*, int, ...);
        int open(const char* path, int flags, int mode) {
            return strstr(path, "smaps_rollup") ? -1 : openat(-100, path, flags, mode);
        }"""
    )
    subprocess.run("cc -shared -fPIC hide.c -o hide.so".split(), cwd=bench.folder, check=True)
    monkeypatch.setenv("LD_PRELOAD", str(bench.folder / "hide.so"))
    (cell,) = bench.run(measure=["time", "space"]).cells
    assert cell["space"]["bytes"] > 0 and "resident" not in json.dumps(cell["space"])
