"""The channel's speed and memory, its agreement with DT4DDS, and (--full) with real reads."""

import json
import os
import random
from typing import NamedTuple

from channel_validation import validate_all
from harness import Argument, Bench, Skipped

PAIRS_PER_STRAND = 30


class Scenario(NamedTuple):
    """A run of DT4DDS 1.1.0 on random 150-nt designs at 30 reads each, and what it gave."""

    preset: str
    copies: int
    half_lives: int
    substitution: float
    deletion: float
    lost_share: float
    coverage_cv: float


DT4DDS_ROWS = [
    Scenario("high-fidelity", 50, 0, 2.6e-5, 8.3e-4, 0, 0.435),
    Scenario("high-fidelity", 2, 0, 2.8e-5, 7.8e-4, 0.171, 0.84),
    Scenario("high-fidelity", 10, 1, 2.0e-4, 8.2e-4, 0.019, 0.61),
    Scenario("low-fidelity", 50, 0, 4.2e-3, 1.70e-2, 0.011, 1.31),
    Scenario("low-fidelity", 10, 0, 4.2e-3, 1.75e-2, 0.057, 1.25),
]


def random_pool(bench: Bench, strands: int) -> str:
    draw = random.Random(strands)
    records = (f">s{n}\n{''.join(draw.choices('ACGT', k=150))}\n" for n in range(strands))
    (bench.folder / f"pool{strands}.fasta").write_text("".join(records))
    return f"pool{strands}.fasta"


def settings(**values: Argument) -> list[Argument]:
    """stage__key=1 stands for --set channel.stage.key=1."""
    pairs = (f"channel.{key.replace('__', '.')}={value}" for key, value in values.items())
    return [word for pair in pairs for word in ("--set", pair)]


def compare_with_dt4dds(bench: Bench, pool: str) -> None:
    for row in DT4DDS_ROWS:
        keys = settings(
            storage__copies=row.copies,
            storage__half_lives=row.half_lives,
            sequencing__noise_scale=0,
        )
        bench.workflow("channel", pool, "-o", "reads.fastq", "--preset", row.preset, *keys)
        ours = json.loads(
            bench.workflow("profile", "reads.fastq", "--pool", pool, "--json", "-").stdout
        )
        figures = [f"{key} {ours[key]:.3g} / {getattr(row, key):.3g}" for key in row._fields[3:]]
        bench.report(
            f"{row.preset}, {row.copies} copies, {row.half_lives} half-lives, ours / DT4DDS",
            ", ".join(figures),
        )


def compare_speed(bench: Bench, pool: str, strands: int) -> None:
    pairs = strands * PAIRS_PER_STRAND
    paired = ["-o", "r1.fastq", "--mates", "r2.fastq", *settings(sequencing__read_length_nt=150)]
    ours = bench.workflow("channel", pool, *paired, "--threads", 1, repeats=3)
    speed = pairs / ours.cpu_s
    bench.report(f"{pairs} pairs", f"{speed:,.0f} a CPU second, {ours.peak_mb:.0f} MB")

    # A peer's time follows its strands, so a tenth of them will do for a quick run.
    peer_strands = strands if bench.full else strands // 10
    peer_pool, peer_pairs = random_pool(bench, peer_strands), peer_strands * PAIRS_PER_STRAND

    def report_peer(name: str, command: list[Argument], target: int) -> None:
        theirs = peer_pairs / bench.measure(command).cpu_s
        figure = f"{theirs:,.0f} pairs a CPU second; ours is {speed / theirs:.0f} times that"
        bench.report(f"{name} on {peer_strands} strands", figure, f"{target} times")

    try:
        art = bench.debian_peer("art_illumina", "art-nextgen-simulation-tools")
        amplicons = f"-ss HS25 -amp -p -na -l 150 -c {PAIRS_PER_STRAND} -rs 1 -o art -i".split()
        report_peer("art_illumina", [art, *amplicons, peer_pool], 15)
        dt4dds = bench.pypi_peer("dt4dds", "dt4dds==1.1.0") / "dt4dds-scenario"
        lines = (bench.folder / peer_pool).read_text().splitlines(keepends=True)
        (bench.folder / "designs.txt").write_text("".join(lines[1::2]))
        scenario = f"best-case designs.txt . -c 50 -a 0 -s {PAIRS_PER_STRAND}".split()
        report_peer("dt4dds", [dt4dds, *scenario], 25)
    except Skipped as reason:
        bench.report("peer skipped", str(reason))


def measure_scaling(bench: Bench, pool: str, large_pool: str) -> None:
    def report(what: str, *arguments: Argument, target: str = "") -> None:
        usage = bench.workflow(*arguments, "--threads", 1)
        bench.report(what, f"{usage.cpu_s:.2f} CPU s, {usage.peak_mb:.0f} MB", target)

    discard = ["-o", os.devnull]
    report("300,000 reads of 10,000 strands", "channel", pool, *discard)
    many = settings(storage__copies=1e9, pcr__cycles_before=100, pcr__cycles_after=100)
    report("the same from 1e9 copies and 200 cycles", "channel", pool, *discard, *many)
    report("the same by nanopore", "channel", pool, *discard, "--preset", "nanopore")
    report("3,000,000 reads of 100,000 strands", "channel", large_pool, *discard)
    if bench.full:
        reads: list[Argument] = ["--reads", 20_000_000]
        report("20,000,000 reads", "channel", pool, *discard, *reads, target="under 1 GB")
    for what, output, count in ("plain", os.devnull, 1_000_000), ("gzip", "reads.gz", 100_000):
        one, two = (
            bench.workflow("channel", pool, "-o", output, "--reads", count, "--threads", n).wall_s
            for n in (1, 2)
        )
        bench.report(f"two threads against one, {what}", f"{one / two:.2f} times", "1.8")

    bench.workflow("channel", large_pool, "-o", "raw.fastq", "--preset", "nanopore", "--depth", 0.5)
    profile = ["profile", "raw.fastq", "--pool", large_pool]
    report("profile of 50,000 nanopore reads, 100,000 designs", *profile)
    if bench.full:
        report("the same with a fit", *profile, "-o", "fitted.yaml")


def run(bench: Bench) -> None:
    pool = random_pool(bench, 10_000)
    compare_speed(bench, pool, 10_000)
    measure_scaling(bench, pool, random_pool(bench, 100_000))
    compare_with_dt4dds(bench, pool)
    if bench.full:
        validate_all(bench)
