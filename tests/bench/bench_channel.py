"""The channel's speed and memory, its agreement with DT4DDS, and (--full) with real reads."""

import json
import os
import random
from typing import NamedTuple

from channel_validation import validate_all
from harness import Argument, Bench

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


def compare_with_dt4dds(bench: Bench) -> None:
    pool = random_pool(bench, 10_000)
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


def compare_speed(bench: Bench) -> None:
    def our_speed(strands: int) -> float:
        pairs = strands * PAIRS_PER_STRAND
        paired = [
            "-o",
            "r1.fastq",
            "--mates",
            "r2.fastq",
            *settings(sequencing__read_length_nt=150),
        ]
        pool = random_pool(bench, strands)
        usage = bench.workflow("channel", pool, *paired, "--threads", 1, repeats=3)
        bench.report(f"{pairs} pairs", f"{usage}, {pairs / usage.cpu_s:,.0f} a CPU second")
        return pairs / usage.cpu_s

    ours = {strands: our_speed(strands) for strands in (1_000, 10_000)}

    def report_peer(name: str, strands: int, command: list[Argument], target: int) -> None:
        usage = bench.measure(command)
        theirs = strands * PAIRS_PER_STRAND / usage.cpu_s
        ratios = (f"{speed / theirs:.0f} times on {size}" for size, speed in ours.items())
        figure = f"{usage}, {theirs:,.0f} pairs a CPU second; ours makes {' and '.join(ratios)}"
        bench.report(f"{name} on {strands} strands", figure, f"{target} times on 10000")

    # A peer's time follows its strands, so the smaller size will do for a quick run.
    for strands in (1_000, 10_000) if bench.full else (1_000,):
        pool = random_pool(bench, strands)
        art = bench.debian_peer("art_illumina", "art-nextgen-simulation-tools")
        amplicons = f"-ss HS25 -amp -p -na -l 150 -c {PAIRS_PER_STRAND} -rs 1 -o art -i".split()
        report_peer("art_illumina", strands, [art, *amplicons, pool], 15)
        dt4dds = bench.pypi_peer("dt4dds", "dt4dds==1.1.0") / "dt4dds-scenario"
        lines = (bench.folder / pool).read_text().splitlines(keepends=True)
        (bench.folder / "designs.txt").write_text("".join(lines[1::2]))
        out = bench.folder / f"dt4dds{strands}"
        out.mkdir()
        scenario = f"best-case designs.txt {out.name} -c 50 -a 0 -s {PAIRS_PER_STRAND}".split()
        report_peer("dt4dds", strands, [dt4dds, *scenario], 25)


def measure_scaling(bench: Bench) -> None:
    def report(what: str, *arguments: Argument, target: str = "") -> None:
        bench.report(what, str(bench.workflow(*arguments, "--threads", 1)), target)

    pool, large_pool = random_pool(bench, 10_000), random_pool(bench, 100_000)
    discard = ["-o", os.devnull]
    report("300,000 reads of 10,000 strands", "channel", pool, *discard)
    many = settings(storage__copies=1e9, pcr__cycles_before=100, pcr__cycles_after=100)
    report("the same from 1e9 copies and 200 cycles", "channel", pool, *discard, *many)
    report("the same by nanopore", "channel", pool, *discard, "--preset", "nanopore")
    report("3,000,000 reads of 100,000 strands", "channel", large_pool, *discard)
    if bench.full:
        reads: list[Argument] = ["--reads", 20_000_000]
        report("20,000,000 reads", "channel", pool, *discard, *reads, target="under 1 GB")
    for what, output in ("plain", os.devnull), ("gzip", "reads.gz"):
        command: list[Argument] = ["channel", pool, "-o", output, "--reads", 1_000_000]
        one, two = (
            min(bench.workflow(*command, "--threads", threads).wall_s for _ in range(2))
            for threads in (1, 2)
        )
        bench.report(f"two threads against one, {what}", f"{one / two:.2f} times", "1.8")

    for designs, strands in (pool, 10_000), (large_pool, 100_000):
        bench.workflow(
            "channel", designs, "-o", "raw.fastq", "--preset", "nanopore", "--depth", 0.5
        )
        profile = ["profile", "raw.fastq", "--pool", designs]
        report(f"profile of {strands // 2:,} nanopore reads, {strands:,} designs", *profile)
        if bench.full:
            report("the same with a fit", *profile, "-o", "fitted.yaml")


def run(bench: Bench) -> None:
    bench.run_parts(compare_speed, measure_scaling, compare_with_dt4dds)
    if bench.full:
        validate_all(bench)
