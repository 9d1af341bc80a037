"""The selector and the clustering: strands recovered from shuffled reads, speed and memory."""

import json
import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from harness import Argument, Bench, Usage
from inputs import STANFORD_PRIMERS, confidence_in, lines_of, opposite, write_random_pool

NEXTERA_PRIMERS = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG,CTGTCTCTTATACACATCTCCGAGCCCACGAGAC"
ETH_TARGETS = {
    "deposition_1000": "820",
    "deposition_10": "",
    "deposition_2": "",
    "electrochemical_1000": "795",
    "electrochemical_10": "715",
    "electrochemical_5": "",
}


def designs_in(path: Path) -> list[str]:
    return [line for line in lines_of(path) if not line.startswith(">")]


def consensus(bench: Bench, reads: Argument, length_nt: int, *options: Argument) -> Usage:
    return bench.workflow("consensus", reads, "-o", "c.fastq", "--length", length_nt, *options)


def recovered(bench: Bench, truth: Iterable[str]) -> tuple[int, int]:
    """The strands that the last consensus holds in either orientation, and its clusters."""
    strands = lines_of(bench.folder / "c.fastq")[1::4]
    found = set(strands)
    back = sum(s in found or opposite(s) in found for s in truth)
    return back, len(strands)


def calibration(bench: Bench, truth: Iterable[str]) -> str:
    """How many of the last consensus's strands that were given 99% are right."""
    lines, known = lines_of(bench.folder / "c.fastq"), set(truth)
    sure = [
        strand in known or opposite(strand) in known
        for header, strand in zip(lines[::4], lines[1::4], strict=True)
        if confidence_in(header) >= 0.99
    ]
    return f"{sum(sure)} of {len(sure)} given 99% are right"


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
        reads = bench.data(f"reads/eth/{name}_copies.txt.gz")
        consensus(bench, reads, 129, "--method", "vote")
        by_vote, _ = recovered(bench, designs)
        consensus(bench, reads, 129)
        back, clusters = recovered(bench, designs)
        figure = f"{back} of {len(designs)} ({by_vote} by vote), {clusters} clusters"
        goal = f"{target} strands, " * bool(target) + "at most 905 clusters"
        bench.report(f"eth {name}", f"{figure}; {calibration(bench, designs)}", goal)

    primers = ["--primers", ",".join(STANFORD_PRIMERS)]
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


def against_cutadapt(bench: Bench) -> None:
    """Both turn the reads forward, cut both primers off, and drop the reads that lack one."""
    peer = bench.debian_peer("cutadapt", "cutadapt")
    forward, reverse = STANFORD_PRIMERS
    channel: list[Argument] = ["--depth", 10, "--set", "channel.sequencing.reverse_share=0.5"]
    layout: list[Argument] = ["--length", 200, "--primers", f"{forward},{reverse}"]
    linked = ["-g", f"{forward}...{reverse}", "--revcomp", "--discard-untrimmed", "--quiet"]
    for strands in (10_000, 100_000):
        pool = write_random_pool(bench, strands)
        (bench.folder / "pool.txt").write_text("".join(f"{forward}{s}{reverse}\n" for s in pool))
        bench.workflow("channel", "pool.txt", "-o", "r.fastq", *channel, *layout)
        ours = bench.workflow("select", "r.fastq", "-o", "s.fastq", *layout, "--threads", 1)
        theirs = bench.measure([peer, *linked, "-o", "s.fastq", "r.fastq"])
        bench.report(f"select, {10 * strands} reads with primers", ours.against(theirs, "cutadapt"))


def against_cd_hit(bench: Bench) -> None:
    peer = bench.debian_peer("cd-hit-est", "cd-hit")
    for clusters in (800, 8004 if bench.full else 2000):
        write_shuffled_cnr(bench, clusters)
        ours = consensus(bench, "cnr.fasta", 110, "--method", "vote", "--threads", 1)
        settings: list[Argument] = ["-c", 0.85, "-n", 6, "-r", 0, "-T", 1, "-M", 0]
        theirs = bench.measure([peer, "-i", "cnr.fasta", "-o", "cd-hit", *settings])
        bench.report(
            f"{clusters} clusters of cnr, clustering and vote against cd-hit-est",
            f"{ours} against {theirs}; 1/{theirs.cpu_s / ours.cpu_s:.0f} of the time",
            "1/10" if clusters == 8004 else "",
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
            f"select {select}; consensus {usage}"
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
    figure = f"{usage}, {recovered(bench, [])[1]} clusters"
    bench.report("10 strands, 10000 reads each", figure)


def run(bench: Bench) -> None:
    bench.run_parts(real_reads, against_cutadapt, against_cd_hit, heavy_noise, growth)
