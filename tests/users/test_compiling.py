"""What the compiler and the linker tell a user of the library."""

import re
import subprocess

from conftest import ROOT

HEADER = "#include <dynseq/dynseq.hpp>\n"
INTRINSICS = ROOT / "structures/dynseq/kernels/intrinsics.hpp"  # has no C++ of ours


def compiled(folder, name, source, *flags, standard="c++20"):
    (folder / f"{name}.cpp").write_text(source)
    command = ["c++", f"-std={standard}", f"-I{ROOT}/structures", *flags, f"{name}.cpp"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_an_older_standard_gives_one_error(tmp_path):
    for header in sorted(set((ROOT / "structures").rglob("*.hpp")) - {INTRINSICS})[::6]:
        source = f"#include <{header.relative_to(ROOT / 'structures')}>\n"
        flags = ["-fsyntax-only", "-march=icelake-server"]  # without which a kernel is empty
        errors = compiled(tmp_path, "old", source, *flags, standard="c++17").stderr
        assert errors.count("error") == 1 and "compile with -std=c++20" in errors, header


def test_a_literal_is_warned_of_and_a_string_view_is_not(tmp_path):
    source = HEADER + (
        'dynseq::dynamic_string zero(256, "banana");\n'
        'dynseq::dynamic_string right(256, std::string_view("banana"));\n'
    )
    process = compiled(tmp_path, "literal", source, "-fsyntax-only")
    assert process.returncode == 0
    assert process.stderr.count("warning:") == 1 and "pass std::string_view" in process.stderr


def test_files_for_different_processors_share_no_code_and_no_string(tmp_path):
    index = 'dynseq::basic_text_collection<decltype(s)> t; t.insert_all({"a"}); t = decltype(t)(t);'
    use = "{ auto s = dynseq::dynamic_string(256, {1, 2}); s.insert(0, s.erase(1)); return s; }"
    named = "dynseq::basic_dynamic_string<dynseq::default_tuning<dynseq::kernels::portable>>"
    sources = {
        "fast": f"dynseq::dynamic_string make() {use} {named} make_named() "
        f"{{ {named} s(3, {{2}}); {index} return s; }}",
        "plain": f"dynseq::dynamic_string own() {use} {named} make_named();"
        f"int main() {{ auto s = make_named(); s = {named}(s); {index}"
        "return s[0] + own()[0] == 4 ? 0 : 1; }",
        "taker": "dynseq::dynamic_string make(); int main() { return make().empty(); }",
    }
    for name, source in sources.items():
        flags = ["-march=x86-64-v3"] if name == "fast" else []
        assert compiled(tmp_path, name, HEADER + source, "-c", *flags).stderr == ""

    def run(*command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    def functions(name):
        lines = run("nm", "--defined-only", f"{name}.o").stdout.splitlines()
        return {line.split()[2] for line in lines if line.split()[1] == "W"}

    shared = {each for each in functions("fast") & functions("plain") if "6dynseq" in each}
    assert len(functions("plain")) > 100
    forwarding = re.compile(r"_ZSt\d+(move|forward|__addressof)I|_error")  # no code of ours
    assert {each for each in shared if not forwarding.search(each)} == set()
    assert "undefined reference to `make" in run("c++", "fast.o", "taker.o").stderr
    assert run("c++", "fast.o", "plain.o").stderr == "" and run("./a.out").returncode == 0
