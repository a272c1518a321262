"""What is measured is what a plugin's sources and libraries say now."""

import json
import subprocess

import pytest

from support.plugins import c_plugin

USES_SPARE = (
    ("#include <string.h>", "#include <string.h>\nint spare(void);"),
    ("malloc(length + 1)", "malloc(length + 1 + spare())"),
)
BUILT = [{"mix": {"rank": 1}, "operations": 9, "state": "built"}]
ONLY_SPACE = dict(structures=["c-array"], workloads=BUILT, measure=["space"])


def held(bench, plugin="mine.c", *options):
    run = bench.run("--plugin", plugin, "--overwrite", *options, **ONLY_SPACE)
    return run.cells[0]["space"]["bytes"]


def library(bench, spare, name):
    (bench.folder / "spare.c").write_text(f"int spare(void) {{ return {spare}; }}\n")
    link = f"ar rcs {name}" if name.endswith(".a") else f"cc -shared -o {name}"
    (bench.folder / name).parent.mkdir(exist_ok=True)
    subprocess.run(f"cc -fPIC -c spare.c; {link} spare.o", shell=True, cwd=bench.folder, check=True)


@pytest.mark.parametrize(
    "name, flags",
    [("libmine.a", "-L. -lmine"), ("libmine.so", "-L . -lmine"), ("lib/x.so", "lib/x.so")],
)
def test_a_changed_library_is_measured(bench, monkeypatch, name, flags):
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", flags)
    c_plugin(bench, *USES_SPARE)
    library(bench, 0, name)
    before = held(bench)
    library(bench, 1600, name)
    resumed = bench.run("--plugin", "mine.c", "--resume", status=2, **ONLY_SPACE)
    assert "differ in plugins" in resumed.process.stderr
    assert held(bench) == before + 1600


def test_each_of_several_sources_counts(bench, monkeypatch):
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "helper.c")
    c_plugin(bench, *USES_SPARE)
    helper = "int spare(void) {{ int class = {}; return class; }}"
    (bench.folder / "helper.c").write_text(helper.format(0))
    before = held(bench)
    (bench.folder / "helper.c").write_text(helper.format(160))
    assert held(bench) == before + 160
    with open(bench.folder / "mine.c", "a") as file:
        file.write("this is not C")
    assert "does not compile" in bench("list", "--plugin", "mine.c").stderr


def test_a_header_that_newly_hides_another_counts(bench, monkeypatch):
    monkeypatch.setenv("DYNSEQ_PLUGIN_FLAGS", "-Ifirst -Isecond")
    c_plugin(bench, ("<string.h>", "<string.h>\n#include <spare.h>"), USES_SPARE[1])
    sizes = []
    for folder, spare in [("second", 0), ("first", 320)]:
        (bench.folder / folder).mkdir()
        (bench.folder / folder / "spare.h").write_text(f"#define spare() {spare}\n")
        sizes.append(held(bench))
    assert sizes[1] == sizes[0] + 320


def test_a_description_gives_each_language_its_flags(bench):
    folder = bench.folder / "elsewhere"
    folder.mkdir()
    calls_select = [(old, new.replace("spare", "select")) for old, new in USES_SPARE]
    plain = ("#include <dynseq_plugin.h>", "#include <dynseq_plugin.h>\n#undef _DEFAULT_SOURCE")
    c_plugin(bench, plain, *calls_select, name="elsewhere/mine.c")
    (folder / "own.cpp").write_text(
        '#include "made.h"\ntemplate <int N> int n = N;\n'
        'extern "C" int select() { return n<MADE + GIVEN>; }'
    )
    description = {
        "sources": ["mine.c", "own.cpp"],
        "c_flags": "-std=c11",
        "cxx_flags": ["-DGIVEN=320"],
        "prepare": ["sh", "-c", "echo '#define MADE 160' >made.h"],
    }
    (folder / "mine.json").write_text(json.dumps(description))
    assert held(bench, "elsewhere/mine.json") == held(bench, c_plugin(bench)) + 480
    (folder / "mine.json").write_text(json.dumps(description | {"flag": ""}))
    assert 'Did you mean "flags"' in bench("list", "--plugin", "elsewhere/mine.json").stderr


def test_two_libraries_of_one_name_are_refused(bench):
    for spare, name in enumerate(["one", "two"]):
        library(bench, spare, f"{name}/libmine.so")
        c_plugin(bench, *USES_SPARE, ('"c-array"', f'"{name}"'), name=f"{name}/mine.c")
        (bench.folder / name / "p.json").write_text('{"sources": "mine.c", "flags": "-L. -lmine"}')
    refused = bench("list", "--plugin", "one/p.json", "--plugin", "two/p.json")
    assert refused.returncode == 2 and "is loaded under that name" in refused.stderr
