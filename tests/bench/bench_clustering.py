"""The selector and the clustering: strands recovered from shuffled reads, speed and memory."""

import gzip
import json
import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from harness import Argument, Bench, Skipped, Usage

STANFORD_PRIMERS = "GACGCGTCTAGCTGCATCTCGTACA,GTGTAGTGCGCATATGTCTAGACGT"
NEXTERA_PRIMERS = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG,CTGTCTCTTATACACATCTCCGAGCCCACGAGAC"
ETH_TARGETS = {
    "deposition_1000": "820",
    "deposition_10": "",
    "deposition_2": "",
    "electrochemical_1000": "795",
    "electrochemical_10": "715",
    "electrochemical_5": "",
}
COMPLEMENT = str.maketrans("ACGT", "TGCA")
BASE_OF_BYTE = bytes(b"ACGT"[byte % 4] for byte in range(256))


def lines_of(path: Path) -> list[str]:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode().splitlines()


def designs_in(path: Path) -> list[str]:
    return [line for line in lines_of(path) if not line.startswith(">")]


def consensus(bench: Bench, reads: Argument, length_nt: int, *options: Argument) -> Usage:
    return bench.workflow("consensus", reads, "-o", "c.fastq", "--length", length_nt, *options)


def recovered(bench: Bench, truth: Iterable[str]) -> tuple[int, int]:
    """The strands that the last consensus holds in either orientation, and its clusters."""
    strands = lines_of(bench.folder / "c.fastq")[1::4]
    found = set(strands)
    back = sum(s in found or s[::-1].translate(COMPLEMENT) in found for s in truth)
    return back, len(strands)


def write_random_pool(bench: Bench, strands: int) -> list[str]:
    draw = random.Random(1)
    pool = [draw.randbytes(150).translate(BASE_OF_BYTE).decode() for _ in range(strands)]
    (bench.folder / "pool.txt").write_text("\n".join(pool) + "\n")
    return pool


def write_shuffled_cnr(bench: Bench, clusters: int) -> None:
    """Each read is named by its cluster, for scoring."""
    reads, cluster = [], 0
    for number, line in enumerate(lines_of(bench.data("reads/cnr/clusters.txt.gz"))):
        if line.startswith("="):
            cluster += 1
        elif cluster <= clusters:
            reads.append(f">{cluster}_{number}\n{line}\n")
    random.Random(1).shuffle(reads)
    (bench.folder / "cnr.fasta").write_text("".join(reads))


def share_rebuilt(memberships: Path) -> float:
    """Of the given clusters, those found with no read missing or foreign."""
    found: defaultdict[str, Counter[str]] = defaultdict(Counter)
    sizes: Counter[str] = Counter()
    for line in lines_of(memberships):
        name, cluster = line.split("\t")
        found[cluster][name.split("_")[0]] += 1
        sizes[name.split("_")[0]] += 1
    pure = [reads.most_common(1)[0] for reads in found.values() if len(reads) == 1]
    return sum(count == sizes[given] for given, count in pure) / len(sizes)


def real_reads(bench: Bench) -> None:
    centres = designs_in(bench.data("reads/cnr/centers.txt"))
    write_shuffled_cnr(bench, len(centres))
    consensus(bench, "cnr.fasta", 110, "--clusters", "c.tsv")
    back, clusters = recovered(bench, centres)
    rebuilt = share_rebuilt(bench.folder / "c.tsv")
    figure = f"{back / len(centres):.1%}, {clusters} clusters, {rebuilt:.1%} rebuilt exactly"
    bench.report("cnr, shuffled", figure, "97%")

    designs = designs_in(bench.data("reads/eth/designs.fasta"))
    for name, target in ETH_TARGETS.items():
        consensus(bench, bench.data(f"reads/eth/{name}_copies.txt.gz"), 129)
        back, clusters = recovered(bench, designs)
        goal = f"{target} strands, " * bool(target) + "at most 905 clusters"
        bench.report(f"eth {name}", f"{back} of {len(designs)}, {clusters} clusters", goal)

    primers = ["--primers", STANFORD_PRIMERS]
    reads = bench.data("reads/stanford/reads.fastq.gz")
    bench.workflow("select", reads, "-o", "s.fastq", "--length", 150, *primers)
    consensus(bench, "s.fastq", 150, *primers)
    inserts = [s[25:-25] for s in designs_in(bench.data("reads/stanford/designs.fasta.gz"))]
    back, clusters = recovered(bench, inserts)
    bench.report("stanford, raw", f"{back} of {len(inserts)}, {clusters} clusters", "11600")

    reads = bench.data("reads/nanopore-raw/reads.fastq.gz")
    layout: list[Argument] = ["--length", 207, "--primers", NEXTERA_PRIMERS]
    kept = json.loads(
        bench.workflow("select", reads, "-o", "s.fastq", *layout, "--json", "-").stdout
    )
    reasons = ", ".join(f"{count} {name}" for name, count in kept["dropped"].items() if count)
    bench.report("nanopore-raw", f"{kept['reads_selected']} of {kept['reads']} kept; {reasons}")


def against_cd_hit(bench: Bench) -> None:
    peer = bench.debian_peer("cd-hit-est", "cd-hit")
    clusters = 8004 if bench.full else 2000
    write_shuffled_cnr(bench, clusters)
    ours = consensus(bench, "cnr.fasta", 110, "--method", "vote", "--threads", 1)
    settings: list[Argument] = ["-c", 0.85, "-n", 6, "-r", 0, "-T", 1, "-M", 0]
    theirs = bench.measure([peer, "-i", "cnr.fasta", "-o", "cd-hit", *settings])
    bench.report(
        f"{clusters} clusters of cnr, clustering and vote against cd-hit-est",
        f"{ours.cpu_s:.2f} s against {theirs.cpu_s:.1f} s, 1/{theirs.cpu_s / ours.cpu_s:.0f}",
        "1/10" if bench.full else "",
    )


def heavy_noise(bench: Bench) -> None:
    pool = write_random_pool(bench, 1000)
    for rate, target in ((0.2, "99.5%"), (0.25, "90%")):
        channel = ["--preset", "plain", "--set", f"channel.error_rate={rate}"]
        bench.workflow("channel", "pool.txt", "-o", "r.fastq", *channel)
        consensus(bench, "r.fastq", 150)
        back, clusters = recovered(bench, pool)
        bench.report(f"{rate:.0%} errors", f"{back / len(pool):.1%}, {clusters} clusters", target)


def growth(bench: Bench) -> None:
    channel: list[Argument] = ["--preset", "plain", "--depth", 10]
    last: Usage | None = None
    for strands in (10_000, 100_000, 1_000_000)[: 3 if bench.full else 2]:
        pool = write_random_pool(bench, strands)
        bench.workflow("channel", "pool.txt", "-o", "r.fastq", *channel)
        select = bench.workflow("select", "r.fastq", "-o", "/dev/null", "--length", 150)
        usage = consensus(bench, "r.fastq", 150)
        bench.report(
            f"{strands} strands, 10 reads each at 1% errors",
            f"select {select.cpu_s:.2f} s, {select.peak_mb:.0f} MB; "
            f"consensus {usage.cpu_s:.2f} s, {usage.peak_mb:.0f} MB"
            + (f", {usage.cpu_s / last.cpu_s:.1f} times the last" if last else "")
            + f"; {recovered(bench, pool)[0]} recovered",
            "8192 MB, 13 times" if strands == 1_000_000 else "",
        )
        if strands == 100_000:
            alone = consensus(bench, "r.fastq", 150, "--threads", 1)
            bench.report("all threads against one", f"{alone.wall_s / usage.wall_s:.2f} times")
        last = usage
    write_random_pool(bench, 10)
    bench.workflow("channel", "pool.txt", "-o", "r.fastq", "--preset", "plain", "--depth", 10_000)
    usage = consensus(bench, "r.fastq", 150)
    figure = f"{usage.cpu_s:.2f} s, {usage.peak_mb:.0f} MB, {recovered(bench, [])[1]} clusters"
    bench.report("10 strands, 10000 reads each", figure)


def run(bench: Bench) -> None:
    for part in (real_reads, against_cd_hit, heavy_noise, growth):
        try:
            part(bench)
        except Skipped as reason:
            bench.report(part.__name__, f"skipped: {reason}")
