"""What the compiler and the linker tell a user of the library."""

import re
import shutil
import subprocess

import pytest

from conftest import BUILD, ROOT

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


def test_a_32_bit_target_gives_one_error(tmp_path):
    narrow = ["-U__SIZEOF_POINTER__", "-D__SIZEOF_POINTER__=4"]  # -m32 needs further packages
    errors = compiled(tmp_path, "narrow", HEADER, "-fsyntax-only", *narrow).stderr
    assert errors.count("error") == 1 and "needs a 64-bit target" in errors


@pytest.mark.full
def test_all_calls_compile_as_on_macos_and_after_qt(tmp_path):
    """On macOS the standard library is libc++, and uint64_t is not the type of size_t."""
    shutil.copytree(ROOT / "structures", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "micro", tmp_path / "micro")
    for path in tmp_path.rglob("*.hpp"):
        path.write_text(path.read_text().replace("std::uint64_t", "unsigned long long"))
    (tmp_path / "all.cpp").write_text(
        "".join(f'#include "{path}"\n' for path in (tmp_path / "micro").glob("*.cpp"))
    )
    qt = ["-Dslots=", "-Dsignals=public", "-Demit=", "-Dforeach=for", "-Dforever=for(;;)"]
    llvm = BUILD / "unpacked/usr/lib/llvm-19"  # by run_all.sh
    command = ["clang++-19", "-std=c++20", "-Werror", "-I.", *qt]
    command += ["-nostdinc++", "-isystem", llvm / "include/c++/v1"]
    subprocess.run([*command, "-fsyntax-only", "all.cpp"], cwd=tmp_path, check=True)
    program = re.search(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    (tmp_path / "readme.cpp").write_text(program)
    linking = ["-stdlib=libc++", f"-L{llvm}/lib", f"-Wl,--disable-new-dtags,-rpath,{llvm}/lib"]
    subprocess.run([*command, "-c", "readme.cpp"], cwd=tmp_path, check=True)
    subprocess.run(["clang++-19", "readme.o", *linking], cwd=tmp_path, check=True)
    assert subprocess.run([tmp_path / "a.out"]).returncode == 0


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
