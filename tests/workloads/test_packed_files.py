"""The rarer forms of archives and compressed data, and what is said of those we cannot read."""

import gzip
import random
import struct
import subprocess
import zipfile

import pytest

from input_samples import (
    BASES,
    COMPRESSORS,
    FASTA,
    FASTQ,
    HardLink,
    Link,
    bgzf_block,
    facts_in,
    facts_of,
    refusal,
    run_on,
    tarred,
    zipped,
    zstd,
)

ARCHIVERS = {
    "a.zip": zipped,
    "a.tar": tarred,
    "a.tgz": lambda members: gzip.compress(tarred(members)),
}
OTHER = b">y\nNN\n"


def facts_read(bench, name, content, **keys):
    return facts_in(run_on(bench, name, content, **keys).cells[0])


@pytest.mark.parametrize("form", ["--format=gnu", "--sparse-version=0.0", "--sparse-version=1.0"])
def test_a_sparse_member_keeps_its_holes(bench, form):
    pieces = {"tail": (0, 2**16), "middle": (2**16, 5000), "hole": (0, 0)}
    for name, (start, length) in pieces.items():
        with open(bench.folder / name, "wb") as file:
            file.seek(start)
            file.write(random.Random(1).randbytes(length))
            file.truncate(2**17)
    command = ["tar", "-cS", "--format=pax", form] if "version" in form else ["tar", "-cS", form]
    packed = subprocess.check_output([*command, *pieces], cwd=bench.folder)
    if len(packed) > 2**17:
        pytest.skip("this file system keeps no holes")
    whole = b"".join((bench.folder / name).read_bytes() for name in pieces)
    assert facts_read(bench, "a.tar", packed, member="*") == facts_of(whole)
    assert "truncated" in refusal(bench, "a.tar", packed[:30_000], member="tail")


@pytest.mark.parametrize("name", ARCHIVERS)
@pytest.mark.parametrize("target", ["a.fa", "gone.fa", "../a.fa", "/a.fa", "b.fa"])
def test_a_link_is_refused_by_name(bench, name, target):
    content = ARCHIVERS[name]({"a.fa": FASTA, "b.fa": Link(target)})
    for keys in ({"member": "*"}, {"member": "b.fa", "n": 1}):
        assert f"b.fa is a link to {target}," in refusal(bench, name, content, **keys)
    alone = ARCHIVERS[name]({"b.fa": Link(target)})
    assert f"b.fa is a link to {target}," in refusal(bench, name, alone)


@pytest.mark.parametrize("link", [Link, HardLink])
def test_a_link_is_a_member_that_can_be_left_out(bench, link):
    content = tarred({"a.fa": FASTA, "b.fa": link("a.fa")})
    assert "2 members (a.fa, b.fa)" in refusal(bench, "a.tar", content)
    assert "b.fa is a link to a.fa," in refusal(bench, "a.tar", content, member="*")
    assert facts_read(bench, "a.tar", content, member="a.fa") == facts_of(BASES)


def test_compressors_may_lie_around_and_in_one_archive(bench):
    inner = tarred({"a.fa.zst": zstd(FASTA)})
    assert facts_read(bench, "a.tgz", gzip.compress(inner)) == facts_of(BASES)
    assert "too many times over" in refusal(bench, "a.zip", zipped({"a.tar": inner}))
    for end, pack in COMPRESSORS.items():
        assert facts_read(bench, f"a.fa.{end}.{end}", pack(pack(FASTA))) == facts_of(BASES)
        assert "too many times over" in refusal(bench, "a.fa", pack(pack(pack(pack(FASTA)))))


def test_what_a_desktop_adds_is_left_out_unless_it_is_named(bench):
    members = {".DS_Store": b"\0Bud1", "._a": b"\0\5", "Thumbs.db": b"\xd0", "a": b"banana"}
    content = zipped({f"d/{name}": data for name, data in members.items()})
    for keys in ({}, {"member": "*"}):
        assert facts_read(bench, "a.zip", content, **keys) == facts_of("banana")
    assert facts_read(bench, "a.zip", content, member=".DS_Store") == facts_of(b"\0Bud1")
    (bench.folder / "d").mkdir()
    for name, data in members.items():
        (bench.folder / "d" / name).write_bytes(data)
    assert facts_in(bench.run("--overwrite", inputs=[{"files": "d/*"}]).cells[0])[0] == 6


RARE_ZIPS = {
    "long comment": zipped({"a.fa": FASTA}, comment=b"x" * 15_000),
    "after a program": b"#!/bin/sh\nunzip $0\n" + zipped({"a.fa": FASTA}),
    "bzip2": zipped({"a.fa": FASTA, "b.fa": b""}, zipfile.ZIP_BZIP2),
    "lzma": zipped({"a.fa": FASTA, "b.fa": b""}, zipfile.ZIP_LZMA),
}


@pytest.mark.parametrize("form", RARE_ZIPS)
def test_the_rarer_forms_of_zip(bench, form):
    assert facts_read(bench, "a.zip", RARE_ZIPS[form], member="*") == facts_of(BASES)


def zip_with(field, value):
    """A zip file with a field set in both headers of its member: 6 is the flags, 8 the method."""
    content = bytearray(zipped({"a.fa": FASTA}))
    for start in (content.rindex(b"PK\3\4"), content.rindex(b"PK\1\2") + 2):
        struct.pack_into("<H", content, start + field, value)
    return bytes(content)


def with_dictionary(frame):
    at = 5 if frame[4] & 32 else 6
    return frame[:4] + bytes([frame[4] | 1]) + frame[5:at] + b"\7" + frame[at:]


SOUND = {
    "not supported": ("a.zip", zip_with(8, 9)),
    "is encrypted": ("a.zip", zip_with(6, 1)),
    "split zip": ("a.zip", b"the rest of a member" + b"PK\5\6\2" + bytes(17)),
    "Dictionary": ("a.fa.zst", with_dictionary(zstd(FASTA))),
    "too much memory": ("a.fa.zst", zstd(FASTA, "--long=31")),
    "has a comment": ("a.zip", zipped({"a.fa": FASTA}, comment=b"x" * 65535)),
    "holds no file": ("a.tar", tarred({})),
    "archive holds no file": ("a.zip", b"PK\5\6" + bytes(18)),
}


@pytest.mark.parametrize("cause", SOUND)
def test_a_sound_file_is_not_called_damaged(bench, cause):
    message = refusal(bench, *SOUND[cause]).rpartition(SOUND[cause][0])[2]
    assert cause in message and "damaged" not in message


@pytest.mark.parametrize("before", [b"", b"XY\1\0z"])
def test_bgzf_needs_its_closing_block(bench, before):
    first, second, end = (bgzf_block(part, before) for part in (FASTA[:99], FASTA[99:], b""))
    for whole in (first + second + end, first + end + second + end):
        assert facts_read(bench, "a.fa.gz", whole) == facts_of(BASES)
    for cut in (first, first + end + second, first + bytes(99), first + gzip.compress(OTHER)):
        assert "closing block is missing" in refusal(bench, "a.fa.gz", cut)


def test_zstd_may_start_and_end_with_any_frame_to_skip(bench):
    for kind in range(16):
        skipped = struct.pack("<II4s", 0x184D2A50 + kind, 4, b"meta")
        (bench.folder / f"{kind}.fq.zst").write_bytes(skipped + zstd(FASTQ) + skipped)
    run = bench.run(inputs=[{"files": "*.zst"}], measure=["space"])
    assert facts_in(run.cells[0]) == facts_of(BASES * 16) and "warning" not in run.process.stderr


@pytest.mark.parametrize("end", COMPRESSORS)
def test_other_bytes_after_the_data_are_refused(bench, end):
    member = COMPRESSORS[end](FASTA)
    for junk in (b"\r\n", b"an index\1\2", bytes(2**17) + b"x"):
        assert "other bytes follow" in refusal(bench, f"a.fa.{end}", member + junk)
    assert "damaged" in refusal(bench, f"a.fa.{end}", member + b"\x7f" + member[1:])


@pytest.mark.parametrize("end", ["gz", "xz", "bz2"])
def test_zeros_after_the_data_are_padding(bench, end):
    content = COMPRESSORS[end](FASTA) + bytes(2**17)
    assert facts_read(bench, f"a.fa.{end}", content) == facts_of(BASES)


@pytest.mark.parametrize("end", COMPRESSORS)
def test_a_later_stream_is_checked_from_its_first_byte_to_its_last(bench, end):
    member = COMPRESSORS[end](FASTA)
    for length in (1, 3, 4, 9, 13, 14, 30, len(member) - 4, len(member) - 1):
        assert "truncated" in refusal(bench, f"a.fa.{end}", member + member[:length]), length
    for at in (0, len(member) // 2, len(member) - 3):
        damaged = bytearray(member)
        damaged[at] ^= 4
        assert "damaged" in refusal(bench, f"a.txt.{end}", member + damaged), at


@pytest.mark.parametrize("end", COMPRESSORS)
def test_each_compressor_is_held_to_the_limit(bench, end):
    content = COMPRESSORS[end](bytes(2**20))
    assert facts_read(bench, f"a.{end}", content, max_unpacked_mb=1)[0] == 2**20
    assert "more than 1 MiB" in refusal(bench, f"a.{end}", 2 * content, max_unpacked_mb=1)


def test_a_trace_is_checked_too(bench):
    (bench.folder / "t.gz").write_bytes(gzip.compress(b"insert 0 1\n") + b"junk")
    suite = bench.suite(inputs=[{"trace": "t.gz"}], workloads=[{"kind": "trace"}])
    assert "other bytes follow" in bench("plan", suite).stderr
