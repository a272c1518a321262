"""The project as others use it: installed, fetched, and by the code in its manual."""

import json
import os
import re
import shutil
import subprocess

import pytest

from conftest import BUILD, ROOT
from dynseq_report.layout import read_layout

MANUAL = [ROOT / "README.md", ROOT / "results" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
STRICT = ["-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
INCLUDES = [f"-I{ROOT}", f"-I{ROOT / 'structures'}"]


def blocks(language):
    return [
        block
        for page in MANUAL
        if page.name != "tutorial.md"  # test_tutorial.py follows that from start to end
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]


def sh(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def build_consumer(folder, lines, *options):
    source = folder / "consumer"
    source.mkdir()
    (source / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject(consumer CXX)\n{lines}\n"
        "add_executable(main main.cpp)\ntarget_link_libraries(main dynseq::dynseq)\n"
    )
    (source / "main.cpp").write_text(
        "#include <dynseq/dynseq.hpp>\nint main() { return dynseq::cspsi(1, 1).empty() ? 0 : 1; }\n"
    )
    blocked = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("benchmark", "fmt", "CLI11")]
    sh(
        "cmake",
        "-S",
        source,
        "-B",
        folder / "b",
        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        *blocked,
        *options,
    )
    sh("cmake", "--build", folder / "b")
    sh(folder / "b" / "main")
    (entry,) = json.loads((folder / "b" / "compile_commands.json").read_text())
    assert not re.search(r" -(O|m|W|f|D)", entry["command"])


@pytest.mark.full
def test_find_package_and_the_installed_commands(tmp_path):
    sh("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved here")
    build_consumer(tmp_path, "find_package(dynseq 0.1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}")
    sh(
        prefix / "bin" / "dynseq-bench",
        "run",
        "ab",
        "--filter",
        "bits.*queries",
        "--measure",
        "space",
        "--out",
        "out",
        cwd=tmp_path,
        env={"PATH": ""},  # so no compiler
    )
    assert "report.html" in sh(prefix / "bin" / "dynseq-report", "out", cwd=tmp_path)


@pytest.mark.full
def test_the_compiled_library_has_the_code_of_the_usual_classes(tmp_path):
    sh("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(consumer CXX)\nfind_package(dynseq)\n"
        "add_executable(main main.cpp)\ntarget_link_libraries(main dynseq::compiled)\n"
        "target_compile_options(main PRIVATE -mpopcnt)\n"  # which the library must get too
    )
    (tmp_path / "main.cpp").write_text(
        "#include <dynseq/dynseq.hpp>\nint main() { dynseq::compressed_text_collection texts;"
        'texts.insert_all({"banana"}); dynseq::bit_vector bits{1, 0}; bits.erase(0);'
        'return texts.count("ana") == 2 && bits[0] == 0 ? 0 : 1; }\n'
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    sh("cmake", "--build", tmp_path)
    sh(tmp_path / "main")
    symbols = sh("nm", "-C", "--defined-only", tmp_path / "CMakeFiles" / "main.dir" / "main.cpp.o")
    assert "main" in symbols and "digit_tree" not in symbols


def test_fetch_content(tmp_path):
    repository = tmp_path / "dynseq"
    shutil.copytree(ROOT / "structures", repository / "structures")
    shutil.copy(ROOT / "CMakeLists.txt", repository)
    for step in (
        ["init", "-q", "-b", "main"],
        ["add", "."],
        ["commit", "-qm", "the library alone"],
    ):
        sh("git", "-c", "user.name=test", "-c", "user.email=test@invalid", *step, cwd=repository)
    (snippet,) = (block for block in blocks("cmake") if "FetchContent" in block)
    lines = re.sub(r"GIT_REPOSITORY \S+", f"GIT_REPOSITORY file://{repository}", snippet)
    build_consumer(tmp_path, lines[: lines.index("target_link")])


@pytest.mark.parametrize("code", blocks("cpp"), ids=lambda code: str(len(code)))
def test_the_manuals_code_compiles_and_runs(tmp_path, code):
    (tmp_path / "main.cpp").write_text(code)
    is_program = "int main" in code
    options = [] if is_program else ["-fsyntax-only"]
    sh("c++", *STRICT, *INCLUDES, *options, "main.cpp", cwd=tmp_path)
    if is_program:
        sh(tmp_path / "a.out", cwd=tmp_path)


@pytest.mark.parametrize("suite", blocks("json"), ids=lambda suite: str(len(suite)))
def test_the_manuals_suites_are_valid(bench, suite):
    (bench.folder / "suite.json").write_text(suite)
    (bench.folder / "edits.txt").write_text("insert 0 1")
    if '"sources"' in suite:  # a plugin's description, which is sound if its command gets to run
        assert "build" in bench("list", "--plugin", "suite.json").stderr.splitlines()[1]
    elif '"inputs"' in suite:
        assert bench("plan", "suite.json").stderr == ""
    else:
        assert read_layout(bench.folder / "suite.json")["figures"]


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_the_manuals_links_lead_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")(?!http)([^)" ]+)[)"]', page.read_text()):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], target


def test_the_search_example(tmp_path):
    (tmp_path / "a").write_text("one needle\nand a needle more")
    (tmp_path / "b").write_text("needl")
    found = sh(BUILD / "examples" / "search_files", "b", "a", input="needle\n", cwd=tmp_path)
    assert found == "2 matches\na:4: needle\na:17: needle more\n"


@pytest.mark.parametrize("text", ["", "a" * 300, (ROOT / "LICENSE").read_text()], ids=len)
def test_the_lz77_example(text):
    done = 0
    for line in sh(BUILD / "examples" / "lz77", input=text).splitlines():
        source, length, *byte = map(int, line.split())
        phrase = text[source:][:length] + "".join(map(chr, byte))
        assert text.startswith(phrase, done) and (source < done or length == 0)
        assert text.find(phrase) == done or not byte  # so no longer piece begins earlier
        done += len(phrase)
    assert done == len(text)


def test_the_graph_example():
    printed = sh(BUILD / "examples" / "changing_graph")
    assert printed == "6 has 0 in range:\n7 has 4 in range: 105 112 119 126\n"


def test_a_missing_python_library_is_named_before_the_build(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['jinja2'] = None")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "DYNSEQ_BUILD": str(tmp_path / "b")}
    process = subprocess.run([ROOT / "run_all.sh"], env=environment, capture_output=True, text=True)
    assert process.returncode == 2 and not (tmp_path / "b").exists()
    assert "jinja2" in process.stderr and "PYTHON" in process.stderr


def test_so_is_one_that_is_too_old(tmp_path):
    old = tmp_path / "matplotlib-3.5.1.dist-info"
    old.mkdir()
    (old / "METADATA").write_text("Metadata-Version: 2.1\nName: matplotlib\nVersion: 3.5.1\n")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "DYNSEQ_BUILD": str(tmp_path / "b")}
    process = subprocess.run([ROOT / "run_all.sh"], env=environment, capture_output=True, text=True)
    assert process.returncode == 2 and not (tmp_path / "b").exists()
    assert "matplotlib 3.6" in process.stderr


def test_cmake_names_every_missing_library_at_once(tmp_path):
    blocked = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("fmt", "CLI11")]
    process = subprocess.run(
        ["cmake", "-S", ROOT, "-B", tmp_path, *blocked], capture_output=True, text=True
    )
    assert (
        process.returncode != 0
        and "libfmt-dev" in process.stderr
        and "libcli11-dev" in process.stderr
    )
