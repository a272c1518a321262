"""Small inputs in each form that people have, and a run of the harness on one."""

import bz2
import gzip
import io
import lzma
import random
import shutil
import struct
import subprocess
import tarfile
import zipfile
import zlib

import numpy

BASES = "".join(random.Random(1).choices("ACGT", k=600))
READS = [BASES[start : start + 200] for start in range(0, 600, 200)]
FASTA = "".join(f">read {len(read)}\n{read[:80]}\n{read[80:]}\n" for read in READS).encode()
FASTQ = "".join(f"@r\n{read}\n+\n{mark * 200}\n" for read, mark in zip(READS, "@+>")).encode()
IDS = [9, 70_000, 9, 300, 41, 300, 9, 70_000, 41]
COLUMN = "".join(f"{value}\n" for value in IDS).encode()


def zstd(data, *options):
    return subprocess.check_output(["zstd", "-c", *options], input=data)


COMPRESSORS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zst": zstd}


def bgzf_block(data, before=b""):
    """`before` holds other subfields of the header."""
    body = zlib.compress(data)[2:-4] + struct.pack("<II", zlib.crc32(data), len(data))
    extra = before + struct.pack("<2sHH", b"BC", 2, 17 + len(before) + len(body))
    return b"\x1f\x8b\x08\x04\0\0\0\0\0\xff" + struct.pack("<H", len(extra)) + extra + body


class Link(str):
    """As the content of a member, the target of a symbolic link."""


class HardLink(str):
    pass


def zipped(members, method=zipfile.ZIP_DEFLATED, comment=b""):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.comment = comment
        archive.writestr("folder/", "")
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o120777 if isinstance(data, Link) else 0o100644) << 16
            archive.writestr(entry, data, method)
    return packed.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(data, str):
                entry.type = tarfile.SYMTYPE if isinstance(data, Link) else tarfile.LNKTYPE
                entry.linkname, data = data, b""
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def npy(array):
    numpy.save(saved := io.BytesIO(), array)
    return saved.getvalue()


def npy_with(header, data):
    return b"\x93NUMPY\2\0" + struct.pack("<I", len(header)) + header.encode() + data


def sdsl(values, width, form):
    bits = width * len(values)
    words = sum(value << width * at for at, value in enumerate(values))
    header = struct.pack("<Q", bits | (width << 56 if form == "version 3" else 0))
    return (
        header + bytes([width] * (form == "packed")) + words.to_bytes(-(-bits // 64) * 8, "little")
    )


def facts_of(symbols):
    """n, sigma and the hash of the symbols, numbered densely."""
    ranks = {value: rank for rank, value in enumerate(sorted(set(symbols)))}
    dense = struct.pack(f"<{len(symbols)}I", *map(ranks.get, symbols))
    return len(symbols), len(ranks), f"crc32:{zlib.crc32(dense):08x}"


def facts_in(cell):
    return tuple(cell["input"][key] for key in ("n", "sigma", "hash"))


def run_on(bench, name, content, status=0, **keys):
    (bench.folder / name).write_bytes(content)
    return bench.run(
        "--overwrite", status=status, inputs=[{"file": name} | keys], measure=["space"]
    )


def refusal(bench, name, content, **keys):
    shutil.rmtree(bench.folder / "out", ignore_errors=True)
    run = run_on(bench, name, content, status=2, **keys)
    assert not run.folder.exists()
    return run.process.stderr
