"""Reading and writing sequence files, against seqtk and gzip, and the compliance check."""

import random

from harness import Argument, Bench
from inputs import BASE_OF_BYTE

USUAL_STRANDS = 10_000
TO_QUALITIES = bytes(b"FFFFFFFFFFFFFF:,"[value % 16] for value in range(256))


def run(bench: Bench) -> None:
    _check(bench)
    for records in (20_000, 200_000):
        _files(bench, records)


def _write_fastq(bench: Bench, name: str, count: int) -> None:
    draws = random.Random(1)
    with (bench.folder / name).open("wb") as file:
        for index in range(count):
            bases = draws.randbytes(200).translate(BASE_OF_BYTE)
            qualities = draws.randbytes(200).translate(TO_QUALITIES)
            file.write(b"@read_%d\n%s\n+\n%s\n" % (index, bases, qualities))


def _check(bench: Bench) -> None:
    for strands in (USUAL_STRANDS, 10 * USUAL_STRANDS):
        _write_fastq(bench, "pool.fastq", strands)
        usage = bench.workflow("check", "pool.fastq", "--threads", 1, repeats=3, statuses=(3,))
        bench.report(f"check, {strands} strands", str(usage))


def _files(bench: Bench, records: int) -> None:
    """Each figure is the whole of `export`, so it includes holding and checking the strands."""
    _write_fastq(bench, "reads.fastq", records)
    bench.measure(["gzip", "-1", "--keep", "--force", "reads.fastq"])
    seqtk = bench.debian_peer("seqtk", "seqtk")
    cases: list[tuple[str, str, str, str]] = [
        ("FASTQ to FASTA", "reads.fastq", "ours.fa", '"$0" seq -A "$1" > peer.fa'),
        ("gzip FASTQ to FASTA", "reads.fastq.gz", "ours.fa", '"$0" seq -A "$1" > peer.fa'),
        ("FASTQ to gzip FASTA", "reads.fastq", "ours.fa.gz", '"$0" seq -A "$1" | gzip -1 > p.gz'),
    ]
    for what, source, target, script in cases:
        options: list[Argument] = ["-o", target, "--format", "fasta", "--threads", 1]
        ours = bench.workflow("export", source, *options, repeats=3)
        peer = bench.measure(["sh", "-c", script, seqtk, source], repeats=3)
        bench.report(f"{what}, {records} records", ours.against(peer, "the peer"))
