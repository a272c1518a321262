"""Structures that are loaded while the harness runs, in C++, C and Rust."""

import json
import os
import subprocess

import pytest

from conftest import BUILD, ROOT
from support.plugins import EVERYTHING, EXAMPLES, c_plugin, own_repository


def test_one_structure_built_in_loaded_as_cpp_and_through_c(bench, planted):
    ways = [
        (planted, "array-cpp", []),
        (bench, "array-cpp", ["--plugin", ROOT / "tests" / "experiments" / "planted_array.cpp"]),
        (bench, "c-array", ["--plugin", EXAMPLES / "c_array.c"]),
    ]
    built_in, loaded, through_c = (
        runner.run(
            *options,
            out=f"out{index}",
            structures=[name],
            workloads=EVERYTHING,
            measure=["time", "space", "work"],
        ).cells[0]
        for index, (runner, name, options) in enumerate(ways)
    )
    assert built_in["checksum"] == loaded["checksum"] == through_c["checksum"]
    assert built_in["space"]["bytes"] == loaded["space"]["bytes"] == through_c["space"]["bytes"]
    assert built_in["work"] == loaded["work"] and loaded["work"]["nodes"]["mean"] > 0


@pytest.mark.full
def test_the_examples_in_c_and_rust(bench):
    rustc = ["rustc", "--edition", "2021", "--crate-type", "cdylib", "-D", "warnings"]
    subprocess.run([*rustc, EXAMPLES / "rust_bits.rs"], cwd=bench.folder, check=True)
    plugins = ["--plugin", EXAMPLES / "c_array.c", "--plugin", "librust_bits.so"]
    process = bench("run", EXAMPLES / "other_languages.json", "--out", "out", *plugins)
    assert process.returncode == 0 and "5 ok, 1 unsupported" in process.stdout
    assert "has no select or insert or erase" in process.stdout
    assert "an example in Rust" in bench("list", *plugins).stdout


def test_a_source_is_compiled_anew_when_a_header_changes(bench):
    header = bench.folder / "my folder" / "limit.h"
    header.parent.mkdir()
    header.write_text("#define LIMIT 256\n")
    name = c_plugin(
        bench,
        ("#include <stdlib.h>", '#include <stdlib.h>\n#include "my folder/limit.h"'),
        (".max_sigma = 256", ".max_sigma = LIMIT"),
    )
    assert "177" not in bench("list", "--plugin", name).stdout
    header.write_text("#define LIMIT 177\n")
    assert "sigma <= 177" in bench("list", "--plugin", name).stdout


@pytest.mark.parametrize(
    "change, message",
    [
        (("uint64_t count = 0;", "count = 0;"), "does not compile"),
        (("dynseq_plugin_entry", "other_entry"), "lacks the symbol dynseq_plugin_entry"),
        (("abort();", "extern void gone(void); gone();"), "lacks the symbol gone"),
        (("{DYNSEQ_PLUGIN_VERSION", "{99"), "has version 99 of the C interface"),
        (('"c-array"', '"tuned"'), 'repeats a name: two adapters register the name "tuned"'),
        ((".size = array_size,", ""), "lacks `size`"),
        (("return &plugin;", "abort();"), "crashed while it was loaded"),
        (
            (
                "return &plugin;",
                "extern void dynseq_announce_cpp_plugin(unsigned);"
                "dynseq_announce_cpp_plugin(99); return &plugin;",
            ),
            "has version 99 of the C++ interface",
        ),
    ],
)
def test_a_bad_plugin_gets_one_message(bench, change, message):
    run = bench.run("--plugin", c_plugin(bench, change), status=2)
    assert run.process.stderr.count("dynseq-bench: the plugin mine.c") == 1
    assert message in run.process.stderr and not run.folder.exists()


def test_what_is_no_plugin_is_refused(bench):
    (bench.folder / "text.so").write_text("not an object")
    assert "cannot be loaded" in bench.run("--plugin", "text.so", status=2).process.stderr
    assert "there is no plugin" in bench.run("--plugin", "gone.c", status=2).process.stderr
    twice = ["--plugin", c_plugin(bench)] * 2
    assert "given twice" in bench.run(*twice, status=2).process.stderr


def test_a_crash_ends_only_the_plugins_own_cells(bench):
    name = c_plugin(bench, ("uint64_t count = 0;", "uint64_t count = 0; abort();"))
    workloads = [{"mix": {op: 1}, "operations": 99} for op in ("rank", "select")]
    run = bench.run(
        "--plugin", name, structures=["c-array", "tuned"], workloads=workloads, status=1
    )
    assert [row["status"] for row in run.rows] == ["crashed", "ok", "ok", "ok"]


def test_queries_may_write(bench):
    name = c_plugin(bench, (".max_sigma", ".flags = DYNSEQ_QUERIES_WRITE, .max_sigma"))
    workloads = [{"mix": {"rank": 1, "insert": [0, 1]}, "operations": 99}]
    cells = bench.run("--plugin", name, structures=["c-array"], workloads=workloads).cells
    assert [cell["time"]["warm_up_operations"] > 0 for cell in cells] == [True, False]


def test_resume_and_merge_refuse_a_changed_plugin(bench, monkeypatch):
    suite = {"structures": ["c-array"], "inputs": [{"generator": "bits", "n": [99, 100]}]}
    first = bench.run("--plugin", c_plugin(bench), "--shard", "0/2", out="s0", **suite)
    (plugin,) = first.record["context"]["build"]["plugins"]
    assert (
        plugin["hash"].startswith("crc32:")
        and first.record["context"]["build"]["flags"] in plugin["flags"]
    )
    again = ["--plugin", "mine.c", "--shard", "0/2", "--resume"]
    assert bench.run(*again, out="s0", **suite).cells == first.cells
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "-O1")
    assert "plugins" in bench.run(*again, out="s0", status=2, **suite).process.stderr
    monkeypatch.delenv("DYNSEQ_PLUGIN_FLAGS")
    c_plugin(bench, ("*= 2", "*= 3"))
    assert "plugins" in bench.run(*again, out="s0", status=2, **suite).process.stderr
    bench.run("--plugin", "mine.c", "--shard", "1/2", out="s1", **suite)
    merged = bench("merge", "s0", "s1", "--out", "whole")
    assert merged.returncode == 2 and "differ in plugins" in merged.stderr


def test_ab_takes_plugins(bench):
    old, new = c_plugin(bench, name="old.c"), c_plugin(bench, ("*= 2", "*= 3"), name="new.c")
    suite = bench.suite(structures=["c-array"], workloads=EVERYTHING, measure=["time", "space"])
    process = bench("ab", old, new, "--suite", suite, "--seconds", "2", "--format", "json")
    rows = {row["measure"]: row for row in json.loads(process.stdout)["cells"][0]["measures"]}
    assert process.returncode == 1 and rows["space"]["verdict"] == "worse"
    assert rows["time"]["basis"] == "rounds"
    assert "the suite runs nothing of old.c" in bench("ab", old, new).stderr


def test_the_gate_takes_plugins(bench):
    old, new = c_plugin(bench, name="old.c"), c_plugin(bench, ("*= 2", "*= 3"), name="new.c")
    suite = bench.suite(structures=["c-array"], workloads=EVERYTHING, measure=["space"])
    gate = ["gate", suite, "--baseline", "baseline.json", "--plugin"]
    assert bench(*gate, old, "--accept").returncode == 0
    assert [bench(*gate, each).returncode for each in (old, new)] == [0, 1]


def test_a_shared_object_of_version_1_still_loads(bench):
    released = (ROOT / "tests" / "fixtures" / "dynseq_plugin-1.h").read_text()
    (bench.folder / "dynseq_plugin.h").write_text(released)
    compiler = ["cc", "-shared", "-fPIC", "-I.", c_plugin(bench), "-o", "old.so"]
    subprocess.run(compiler, cwd=bench.folder, check=True)
    run = bench.run("--plugin", "old.so", structures=["c-array"], workloads=EVERYTHING)
    assert run.cells[0]["status"] == "ok"


def test_a_suite_sweeps_the_parameters_of_a_plugin_in_c(bench):
    own_repository(bench)
    assert "an integer from 0 to 10" in bench("list", "--plugin", "plugin.json").stdout
    suite = bench.folder / "suite.json"
    suite.write_text(suite.read_text().replace('"mix"', '"state": "built", "mix"'))
    bench("run", "suite.json", "--plugin", "plugin.json", "--out", "out", "--measure", "space")
    cells = json.loads((bench.folder / "out" / "results.json").read_text())["cells"]
    narrow, wide = (cell["space"]["bytes"] for cell in cells[:2])
    assert {cell["status"] for cell in cells} == {"ok"}
    assert narrow - wide == 2**17 // 64 * 8 * (1 / 8 - 1 / 64)


def test_choices_and_work_pass_through_the_c_interface(bench):
    choice = '.type = DYNSEQ_CHOICE, .choices = names,'
    names = 'static const char* const names[] = {"a", "b", "c", "d", NULL};\n'
    counter = "static void (*count)(uint32_t, uint64_t); static uint64_t chosen;\n"
    own_repository(
        bench,
        ("plugin.c", ".type = DYNSEQ_INTEGER,", choice),
        ("plugin.c", "static void destroy", names + counter + "static void destroy"),
        ("plugin.c", "    if (self !=", "count = from->count_work; chosen = shift; if (self !="),
        ("plugin.c", "    return c == 1", "if (count) count(DYNSEQ_WORDS, chosen); return c == 1"),
        ("plugin.c", ".max_sigma", ".flags = DYNSEQ_COUNTS_WORK, .max_sigma"),
    )
    cells = bench.run(
        *["--plugin", "plugin.json", "--measure", "work"],
        structures=["my-bits", {"name": "my-bits", "params": {"shift": "b"}}],
        inputs=[{"generator": "bits", "n": 500}],
    ).cells
    assert [cell["work"]["words"]["mean"] for cell in cells] == [3, 1]


@pytest.mark.parametrize(
    "old, new, status, message",
    [
        ("sizeof structure,", "offsetof(dynseq_structure_v2, rank),", 0, "has no rank"),
        ("sizeof structure,", "sizeof structure + 64,", 0, "1 ok"),
        (".table_size = sizeof structure,", "", 2, "lacks `table_size`"),
        (".usual = 3,", ".usual = 11,", 2, "least <= usual <= most"),
        (".usual = 3,", ".usual = 2.5,", 2, "whole numbers"),
        (".max_sigma", ".flags = 64, .max_sigma", 2, "a flag that this dynseq-bench does not"),
    ],
)
def test_a_table_may_be_shorter_or_longer_but_not_wrong(bench, old, new, status, message):
    own_repository(bench, ("plugin.c", old, new), ("bits.h", "stdint.h", "stddef.h"))
    (bench.folder / "plugin.json").write_text(
        '{"sources": ["plugin.c", "bits.c"], "flags": ["-include", "stdint.h"]}'
    )
    inputs = [{"generator": "bits", "n": 500}]
    run = bench.run("--plugin", "plugin.json", structures=["my-bits"], inputs=inputs, status=status)
    assert message in run.process.stdout + run.process.stderr


@pytest.mark.full
def test_an_installed_harness_compiles_plugins(bench):
    prefix = bench.folder / "moved here"
    subprocess.run(
        ["cmake", "--install", BUILD, "--prefix", prefix], check=True, capture_output=True
    )
    bench.executable = prefix / "bin" / "dynseq-bench"
    examples = prefix / "share" / "doc" / "dynseq" / "examples"
    plugins = ["--plugin", examples / "chunked_string.cpp", "--plugin", examples / "c_array.c"]
    run = bench.run(*plugins, structures=["chunked", "c-array"], workloads=EVERYTHING)
    assert [row["status"] for row in run.rows] == ["ok", "ok"]


def test_a_plugin_can_use_sdsl(bench):
    (bench.folder / "mine.cpp").write_text(
        """#include <sdsl/util.hpp>
        #include "examples/chunked_string.cpp"
        const auto of_the_library = sdsl::util::basename("a/b");"""
    )
    flags = os.environ | {"DYNSEQ_PLUGIN_FLAGS": f"-I{EXAMPLES.parent}"}
    assert "chunked" in bench("list", "--plugin", "mine.cpp", env=flags).stdout


def test_the_gate_runs_a_plugin_that_asks_for_avx512(bench, monkeypatch):
    wide = '\n#ifdef __AVX512F__\n__asm__("vpxord %zmm0, %zmm0, %zmm0");\n#endif\n'
    name = c_plugin(bench, ("uint64_t count = 0;", "uint64_t count = 0;" + wide))
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "-march=native")
    suite = bench.suite(structures=["c-array"])
    process = bench("gate", suite, "--plugin", name, "--baseline", "b.json", "--accept")
    assert process.returncode == 0, process.stderr
    (cell,) = json.loads((bench.folder / "b.json").read_text())["cells"]
    assert cell["instructions"]["mean"] > 100
