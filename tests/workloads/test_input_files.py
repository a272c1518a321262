"""Files as people have them give the symbols of their plain form, or a message with the cause."""

import gzip
import lzma
import os
import random
import re
import resource
import struct
import subprocess
import threading

import numpy
import pytest

from conftest import Run
from input_samples import (
    BASES,
    COLUMN,
    COMPRESSORS,
    FASTA,
    FASTQ,
    IDS,
    facts_in,
    facts_of,
    npy,
    npy_with,
    refusal,
    run_on,
    sdsl,
    tarred,
    zipped,
    zstd,
)

PACKED = {f"a.fna.{end}": pack(FASTA[:99]) + pack(FASTA[99:]) for end, pack in COMPRESSORS.items()}
ARCHIVES = {
    "a.zip": zipped({"folder/génome.fa": FASTA, "__MACOSX/._génome.fa": b"\0"}),
    "a.tar": tarred({"a.fq.gz": gzip.compress(FASTQ)}),
    "a.tgz": gzip.compress(tarred({"a.fa": FASTA})),
    "a.tar.xz": lzma.compress(tarred({"a.fa": FASTA})),
}
GENOMES = (
    PACKED | ARCHIVES | {"a.FAS": FASTA, "a.ffn": FASTA, "a.fastq": FASTQ, "a.fa": zstd(FASTA)}
)


@pytest.mark.parametrize("name", GENOMES)
def test_a_genome_in_any_form(bench, name):
    assert facts_in(run_on(bench, name, GENOMES[name]).cells[0]) == facts_of(BASES)


NUMBERS = {
    "column": ("ids", COLUMN, {"format": "integers"}),
    "large": (
        "ids",
        " ".join(str(2**64 - 70_001 + v) for v in IDS).encode(),
        {"format": "integers"},
    ),
    "uint64": ("ids", struct.pack("<9Q", *(v << 40 for v in IDS)), {"format": "uint64"}),
    "npy in gzip": ("a.npy.gz", gzip.compress(npy(numpy.array(IDS).reshape(3, 3))), {}),
    "npy below zero": ("a.npy", npy(numpy.array(IDS, ">i4") - 100), {}),
    "npy of bytes": ("a.npy", npy(numpy.array([v.bit_length() - 8 for v in IDS], "i1")), {}),
    **{kind: ("a.npy", npy(numpy.array(IDS, kind)), {}) for kind in ("<u4", ">u8", "<i8")},
    **{
        f"npy as {header[:24]}": ("a.npy", npy_with(header, struct.pack("<9q", *IDS)), {})
        for header in (
            '{"descr": "<i8", "fortran_order": False, "shape": (9,)}',
            "{ 'shape' : (3, 3L) ,\n\t'fortran_order' : False, u'descr' : u'<q' }",
            "{'descr':'int64','fortran_order':True,'shape':(9,1)}" + " " * 9000,
        )
    },
    "sdsl packed": ("a.sdsl", sdsl(IDS, 17, "packed"), {}),
    "sdsl 3": ("a.sdsl", sdsl(IDS, 61, "version 3"), {}),
    "sdsl 32": ("a.sdsl", sdsl(IDS, 32, "fixed"), {"width": 32}),
    "sdsl 64": ("a.sdsl", sdsl(IDS, 64, "fixed"), {"width": 64}),
    "sdsl 8": ("a.sdsl", sdsl([v.bit_length() for v in IDS], 8, "fixed"), {"width": 8}),
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_numbers_in_any_form(bench, kind):
    name, content, keys = NUMBERS[kind]
    assert facts_in(run_on(bench, name, content, **keys).cells[0]) == facts_of(IDS)


def test_a_dot_is_a_gap_symbol(bench):
    assert facts_in(run_on(bench, "a.afa", b">a\nAC..g-\n").cells[0]) == facts_of("AC..G-")


@pytest.mark.parametrize("name", PACKED | ARCHIVES)
def test_a_truncated_file_is_an_error(bench, name):
    content = GENOMES[name].rstrip(b"\0") if name == "a.tar" else GENOMES[name]
    first_member = len(COMPRESSORS[name.split(".")[-1]](FASTA[:99])) if name in PACKED else 30
    for length in {
        first_member + 1,
        len(content) // 2,
        len(content) - 5,
        *[1024] * (name == "a.tar"),
    }:
        assert "truncated" in refusal(bench, name, content[:length]), length


@pytest.mark.parametrize("name", [*PACKED, "a.zip", "a.tgz"])
def test_a_damaged_file_is_an_error(bench, name):
    content = bytearray(GENOMES[name])
    content[len(content) // 3 if name == "a.zip" else -6] ^= 4
    assert "damaged" in refusal(bench, name, content)


@pytest.mark.parametrize("name", ["a.fna.xz", "a.zip", "a.tgz"])
def test_compression_none_takes_a_file_exactly(bench, name):
    cell = run_on(bench, name, GENOMES[name], compression="none").cells[0]
    assert facts_in(cell) == facts_of(GENOMES[name])


@pytest.mark.parametrize(
    "content, key, value, symbols",
    [
        (FASTA, "format", "fasta", BASES),
        (FASTQ, "format", "fastq", BASES),
        (COLUMN, "format", "integers", IDS),
        (npy(numpy.array(IDS)), "format", "npy", IDS),
        (lzma.compress(b"banana"), "compression", "xz", "banana"),
        (zipped({"a.fa": FASTA}), "compression", "zip", BASES),
        (tarred({"a.fa": FASTA}), "compression", "tar", BASES),
    ],
    ids=range(7),
)
def test_content_under_another_name_is_refused_with_the_key(bench, content, key, value, symbols):
    assert f'"{key}": "{value}"' in refusal(bench, "a.txt", content)
    assert facts_in(run_on(bench, "a.txt", content, **{key: value}).cells[0]) == facts_of(symbols)
    assert facts_in(run_on(bench, "a.txt", content, format="bytes").cells[0]) == facts_of(content)


@pytest.mark.parametrize(
    "text", [b"> a quote\nand its answer\n", b"@you\nhello there\n+1", b"31415926535" * 9]
)
def test_text_that_only_starts_like_a_format_is_bytes(bench, text):
    assert facts_in(run_on(bench, "a.txt", text).cells[0]) == facts_of(text)


@pytest.mark.parametrize(
    "name, content, keys, message",
    [
        ("a.npy", npy(numpy.array([1.5])), {}, "does not hold integers"),
        ("a.npy", npy(numpy.array(IDS))[:-1], {}, "truncated"),
        ("a.npy", npy(numpy.array(IDS).reshape(3, 3).T), {}, "column by column"),
        ("a.npy", 2 * npy(numpy.array(IDS)), {}, "more data follows"),
        ("a.npy", npy(numpy.zeros(2, "i4,i4")), {}, "but records"),
        ("a.npy", npy(numpy.array(IDS)).replace(b"shape", b"shore"), {}, "header is damaged"),
        ("a.npy", npy(numpy.eye(2, dtype=int).T).replace(b"'", b'"'), {}, "column by column"),
        ("a.sdsl", sdsl(IDS, 17, "packed")[:-2], {}, "truncated"),
        ("a.sdsl", sdsl(b"bananas!", 8, "fixed"), {}, 'Add "width"'),
        ("a.sdsl", sdsl(IDS, 17, "packed"), {"width": 8}, "no vector of width 8"),
        ("a.7z", b"7z\xbc\xaf\x27\x1c....", {}, "Unpack it first"),
        ("a.xz", b"plain", {}, '"compression": "none"'),
        ("a.fa", FASTA, {"member": "x"}, "no archive"),
    ],
    ids=range(13),
)
def test_what_cannot_be_read_rightly_names_its_cause(bench, name, content, keys, message):
    assert message in refusal(bench, name, content, **keys)


@pytest.mark.parametrize("pack, name", [(zipped, "a.zip"), (tarred, "a.tar")])
def test_several_members_need_a_choice(bench, pack, name):
    content = pack({"README": b"1\n2\n3\n", "data/x.fa": FASTA, "data/y.fa": b">y\nNN\n"})
    assert "3 members (README, data/x.fa, data/y.fa)" in refusal(bench, name, content)
    assert "no member matches" in refusal(bench, name, content, member="z.fa")
    cells = run_on(bench, name, content, member=["x.fa", "*.fa"]).cells
    assert [facts_in(cell) for cell in cells] == [facts_of(BASES), facts_of(BASES + "NN")]


def test_plan_says_what_each_file_was_read_as(bench):
    (bench.folder / "a.tar").write_bytes(GENOMES["a.tar"])
    lines = bench("plan", bench.suite(inputs=[{"file": "a.tar"}]).name).stdout.splitlines()
    assert "read a.tar(a.fq.gz) as fastq in gzip in tar: 600 symbols" in lines


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
@pytest.mark.parametrize("content", [FASTA, gzip.compress(FASTQ), ARCHIVES["a.zip"]], ids=range(3))
def test_a_pipe_is_read_once_for_all_its_inputs(bench, name, content):
    suite = bench.suite(inputs=[{"file": name, "n": [300, 600]}], measure=["space"])
    command = bench.command("run", suite, "--out", bench.folder / "out")
    subprocess.run(command, input=content, check=True, capture_output=True)
    cells = Run(None, bench.folder / "out").cells
    assert [facts_in(cell) for cell in cells] == [facts_of(BASES[:300]), facts_of(BASES)]


def test_a_fifo_and_an_endless_stream(bench):
    os.mkfifo(fifo := bench.folder / "reads.fq")
    inputs = [{"file": "reads.fq"}, {"file": "/dev/zero", "n": 99}]
    for command in (["gate", "--baseline", "b"], ["ab", *[bench.executable] * 2, "--suite"]):
        assert "which a pipe does not allow" in bench(*command, bench.suite(inputs=inputs)).stderr
    threading.Thread(target=fifo.write_bytes, args=[FASTQ], daemon=True).start()
    cells = bench.run(inputs=inputs).cells
    assert [facts_in(cell) for cell in cells] == [facts_of(BASES), facts_of([0] * 99)]


def test_a_list_of_files_is_a_sweep(bench):
    for folder in "ab":
        (bench.folder / folder).mkdir()
        (bench.folder / folder / "x").write_text(folder * 9)
    (bench.folder / "y").write_text("banana")
    inputs = [
        {"file": ["a/x", "b/x", "y", "gone"], "optional": True},
        {"name": "own", "file": ["a/x", "y"]},
    ]
    names = [cell["input"]["name"] for cell in bench.run(inputs=inputs).cells]
    assert names == ["a/x", "b/x", "y", "own(file=x)", "own(file=y)"]


def collection(bench, status=0, **keys):
    workloads = [{"kind": "build"}]
    return bench.run(
        "--overwrite", status=status, structures=["fm-tuned"], inputs=[keys], workloads=workloads
    )


def test_files_are_joined_and_can_be_documents(bench):
    for name, text in {"10.txt": "one\nt", "9.txt": "wo\n", "last": "three"}.items():
        (bench.folder / name).write_text(text)
    files = ["*.txt", "last"]
    assert facts_in(bench.run(inputs=[{"files": files}]).cells[0]) == facts_of("one\ntwo\nthree")
    for documents, count in {"files": 3, "lines": 4, "whole": 1}.items():
        assert (
            collection(bench, files=files, documents=documents).cells[0]["input"]["documents"]
            == count
        )
    assert "no file matches" in collection(bench, 2, files="*.gone").process.stderr
    (bench.folder / "a.fa").write_bytes(FASTA)
    assert "an earlier file" in collection(bench, 2, files=["last", "a.fa"]).process.stderr


def test_reads_are_records_and_not_lines(bench):
    (bench.folder / "a.fq").write_bytes(FASTQ)
    (bench.folder / "a.fa").write_bytes(FASTA)
    assert collection(bench, file="a.fq", documents="records").cells[0]["input"]["documents"] == 3
    assert (
        '"documents": "records"'
        in collection(bench, 2, file="a.fa", documents="lines").process.stderr
    )


def test_a_file_that_unpacks_too_far_is_refused_in_little_memory(bench):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))

    (bench.folder / "bomb.zst").write_bytes(zstd(b"A" * 2**27) * 65)
    process = bench("plan", bench.suite(inputs=[{"file": "bomb.zst"}]), preexec_fn=cap)
    assert process.returncode == 2 and "unpacks to more than 8192 MiB" in process.stderr
    assert (
        bench(
            "plan", bench.suite(inputs=[{"file": "bomb.zst", "n": 999}]), preexec_fn=cap
        ).returncode
        == 0
    )
    for name, pack in {"a.zip": lambda data: zipped({"a": data}), "a.xz": lzma.compress}.items():
        assert "more than 1 MiB" in refusal(bench, name, pack(bytes(2**21)), max_unpacked_mb=1)


def test_runs_are_recorded_and_long_ones_give_bits_per_run(bench):
    (bench.folder / "long").write_text("a" * 500 + "b" * 99 + "a")
    long, short = bench.run(inputs=[{"file": "long"}, {"generator": "bits", "n": 999}]).rows
    assert long["runs"] == "3" and float(long["bits_per_run"]) == pytest.approx(
        8 * int(long["bytes"]) / 3
    )
    assert int(short["runs"]) > 400 and short["bits_per_run"] == ""
    (bench.folder / "b").write_text("banana")
    assert collection(bench, file="b").cells[0]["input"]["bwt_runs"] == 5  # annb$aa


def test_a_suite_names_the_packages_of_the_corpora_that_it_lacks(bench, monkeypatch):
    suite = bench.suite(
        inputs=[{"corpus": ["reads", "rrna"], "optional": True}], description="two\nlines"
    )
    plan = bench("plan", suite)
    lacking = re.findall(r"Install the package (\S+),", plan.stdout + plan.stderr)
    assert sorted(bench("packages", suite).stdout.split()) == sorted(lacking)
    for name in ("SRR059298_subset.fastq.gz", "rRNA16S.gold.fasta"):
        (bench.folder / name).write_bytes(FASTQ if "fastq" in name else FASTA)
    monkeypatch.setenv("DYNSEQ_CORPORA", str(bench.folder))
    assert (
        bench("packages", suite).stdout == "" and bench("plan", suite).stdout.count("n=600/") == 2
    )


@pytest.mark.parametrize(
    "content, name",
    [
        (
            b"7.000000000000000000e+00\n3.000000000000000000e+02\n7.000000000000000000e+00\n",
            "integers",
        ),
        (b"id\r\n" + b'"7"\r\n' * 12, "integers"),
        (b"@long\n" + b"ACGT" * 20_000 + b"\n+\n" + b"I" * 80_000, "fastq"),
        (b"@trimmed\n\n+\n\n" + FASTQ, "fastq"),
        (b">a\nacgtacgtac gtacgtacgt\n", "fasta"),
        (b">a\nAC??G-T\n", "fasta"),
        (b"# a remark\n>a\nT0123.0\n", "fasta"),
        (b"# a remark\n@a\nT012\n+\nIIII\n", "fastq"),
    ],
    ids=range(8),
)
def test_less_tidy_content_is_recognized_too(bench, content, name):
    assert f'"format": "{name}"' in refusal(bench, "a.txt", content)


def test_namesakes_in_an_archive_are_told_apart(bench):
    content = zipped({"a.fa": FASTA, "old/a.fa": b">y\nNN\n"})
    assert "2 members are called a.fa" in refusal(bench, "a.zip", content, member="a.fa")
    assert facts_in(run_on(bench, "a.zip", content, member="./a.fa").cells[0]) == facts_of(BASES)


def test_what_the_first_release_read_rightly_stays(bench):
    tar = tarred({"a": b"one", "b": b"two"})
    cell = run_on(bench, "a.tar.gz", gzip.compress(tar), format="bytes").cells[0]
    assert facts_in(cell) == facts_of(tar)
    assert facts_in(run_on(bench, "a.fa.gz", FASTA, compression="none").cells[0]) == facts_of(BASES)


def test_a_prefix_of_a_long_sdsl_vector(bench):
    cell = run_on(bench, "a.sdsl", sdsl(IDS * 3000, 32, "fixed"), n=9, width=32).cells[0]
    assert facts_in(cell) == facts_of(IDS)


@pytest.mark.parametrize("width", [1, 8, 16, 32, 64])
def test_a_fixed_width_is_asked_for(bench, width):
    values = random.Random(1).choices([0] * 30 + [1, 2, 200][:width], k=1001)
    content = sdsl(values, width, "fixed")
    assert 'Add "width"' in refusal(bench, "a.sdsl", content)
    assert facts_in(run_on(bench, "a.sdsl", content, width=width).cells[0]) == facts_of(values)


EMPTY = {
    **dict.fromkeys(["a.fq", "a.fa", "a.gz", "a.fq.gz", "a.npy", "a.sdsl", "a.tar", "a.txt"], b""),
    **{f"b.{end}": pack(b"") for end, pack in COMPRESSORS.items()},
    "b.fa": b">only a name\n",
    "b.npy": npy(numpy.array([], int)),
    "b.zip": zipped({"a": b""}),
}


@pytest.mark.parametrize("name", EMPTY)
def test_an_empty_file_is_refused(bench, name):
    assert "is empty" in refusal(bench, name, EMPTY[name])


def test_emptiness_that_may_be_meant_gets_a_warning(bench):
    for name, content in {"a.txt": b"", "a.fa": b"", "b.fa": FASTA}.items():
        (bench.folder / name).write_bytes(content)
    inputs = [{"file": "a.txt"}, {"files": "*.fa"}, {"file": "a.fa", "n": 0}]
    run = bench.run(inputs=inputs, workloads=[{"mix": {"insert": 1}, "operations": 9}])
    assert [cell["workload"]["final_length"] for cell in run.cells] == [9, 609, 9]
    assert "a.txt is empty" in run.process.stderr and "a.fa holds no symbols" in run.process.stderr
