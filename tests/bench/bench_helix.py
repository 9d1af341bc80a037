"""The helix codec: density, speed, the published benchmark of noise, and BD-rates on Kodak."""

import itertools
import json
import random
import re
import statistics
from collections import defaultdict
from pathlib import Path

from harness import ROOT, Argument, Bench
from inputs import METRICS, rows_of, write_run

AVIF_QUALITIES = (25, 45, 62, 78, 90)
BD_TARGETS = {"jpegdna": "-58%", "jxl-1.83": "-15%"}
PRESETS = """\
inputs: ["random:1", "random:1000", "random:10000"]
codec: {name: helix}
channel: {sequencing: {depth: 10}}
sweep: {channel.preset: [high-fidelity, low-fidelity, nanopore]}
"""
# Leaves every pool too few strands to decode, but enough to tell its size.
STARVE = (
    "--set=trials=1",
    "--set=channel.noise_scale=0",
    "--set=channel.synthesis.dropout=0.8",
    "--set=channel.storage.copies=1000",
)

Scores = dict[str, float]


def run(bench: Bench) -> None:
    bench.run_parts(_density, _speed, _noise, _bd_rates)


def _noise(bench: Bench) -> None:
    smaller = [] if bench.full else ["--set", 'inputs=["random:4000"]']
    _trials(bench, ROOT / "configs/codec-benchmark.yaml", "experiment", "19 of 20", *smaller)
    (bench.folder / "presets.yaml").write_text(PRESETS)
    _trials(bench, bench.folder / "presets.yaml", "channel.preset", "all")


def _figures(bench: Bench, *arguments: Argument) -> Scores:
    figures: Scores = json.loads(bench.workflow(*arguments, "--json", "-", "-q").stdout)
    return figures


def _encode_at_max(bench: Bench, source: Argument, *options: Argument) -> Scores:
    at_max = ["--codec", "helix", "--bits-per-nt", "max"]
    return _figures(bench, "encode", source, "-o", "pool.fasta", *at_max, *options)


def _density(bench: Bench) -> None:
    for what, setting, target in [
        ("default constraints", "constraints.gc_max=0.6", "1.87"),
        ("GC 40-50%", "constraints.gc_max=0.5", ""),
        ("runs of 2", "constraints.max_run=2", ""),
    ]:
        density = _encode_at_max(bench, "random:200000", "--set", setting)["bits_per_nt"]
        bench.report(f"bits/nt at max, 200 kB, {what}", f"{density:.4f}", target)


def _speed(bench: Bench) -> None:
    cases = [(1, "dropout", 1.0), (10, "dropout", 1.0), (10, "balanced", 1.0)]
    if bench.full:
        cases.append((100, "dropout", 1.0))
    for megabytes, protection, rate in cases:
        content = random.Random(1).randbytes(megabytes * 10**6)
        (bench.folder / "in.bin").write_bytes(content)
        one_thread = ["--threads", "1", "-q"]
        code = ["--codec", "helix", f"--bits-per-nt={rate}", f"--set=codec.protection={protection}"]
        peer = bench.measure(["gzip", "-kf", "in.bin"])
        encode = bench.workflow("encode", "in.bin", "-o", "big.fasta", *code, *one_thread)
        decode = bench.workflow("decode", "big.fasta", "-o", "out.bin", *one_thread)
        if (bench.folder / "out.bin").read_bytes() != content:
            raise RuntimeError(f"{megabytes} MB did not come back")
        for what, usage in [("encode", encode), ("decode", decode)]:
            bench.report(
                f"{what} {megabytes} MB, {protection} at {rate} bits/nt",
                f"{megabytes / usage.cpu_s:.1f} MB/s, {usage.cpu_s / peer.cpu_s:.1f} times the "
                f"time of gzip, {usage.peak_mb:.0f} MB",
                "5 MB/s" if protection == "dropout" else "",
            )


def _results_by(
    bench: Bench, column: str, config: Path, out: str, *options: str
) -> dict[str, list[dict[str, str]]]:
    bench.workflow("run", config, "--out", out, "-q", *options)
    groups = defaultdict(list)
    for row in rows_of(bench.folder / out / "results.csv"):
        groups[row[column]].append(row)
    return groups


def _share_needed(starved: dict[str, str]) -> float:
    """A decoder that has too few strands says how many it needed."""
    needed = re.search(r"needed (\d+) strands", starved["note"])
    if not needed:
        raise RuntimeError(f"the decoder did not say how many strands it needed: {starved['note']}")
    return int(needed[1]) / int(starved["strands"])


def _trials(bench: Bench, config: Path, column: str, target: str, *options: str) -> None:
    trials = f"--set=trials={20 if bench.full else 1}"
    groups = _results_by(bench, column, config, config.stem, trials, *options)
    starved = _results_by(bench, column, config, f"{config.stem}-starved", *STARVE, *options)
    for name, rows in groups.items():
        exact = sum(row["status"] == "exact" for row in rows)
        recovered, strands = (
            sum(int(row[count]) for row in rows) for count in ("strands_recovered", "strands")
        )
        largest = max(starved[name], key=lambda row: int(row["strands"]))
        measured = (
            f"{exact} of {len(rows)} exact, {recovered / strands:.2%} of {strands} strands "
            f"recovered; {largest['input']} needs {_share_needed(largest):.1%}"
        )
        bench.report(name, measured, target if bench.full else "")


def _bd_rates(bench: Bench) -> None:
    """Our curves and the anchors' become one run's results, whose report has the BD-rates."""
    pictures = sorted(bench.data("kodak").glob("*.png"))[:: 1 if bench.full else 12]
    model = f"--set=vmaf_model={bench.data('metrics/vmaf_v0.6.1.json')}"
    curves: dict[tuple[str, str], list[Scores]] = defaultdict(list)
    columns = (*METRICS, "nt_per_pixel")
    for row in rows_of(bench.data("kodak/rate-distortion.csv")):
        if any(row["image"] == picture.stem for picture in pictures):
            curves[row["codec"], row["image"]].append({name: float(row[name]) for name in columns})
    for picture, quality in itertools.product(pictures, AVIF_QUALITIES):
        point = _encode_at_max(bench, picture, "--quality", quality)
        bench.workflow("decode", "pool.fasta", "-o", "decoded.ppm", "-q")
        point |= _figures(bench, "metrics", picture, "decoded.ppm", model)
        curves["helix", picture.stem].append({name: point[name] for name in columns})
    results = (
        {"codec": codec, "input": picture, "codec.quality": step, **point}
        for (codec, picture), curve in curves.items()
        for step, point in enumerate(curve)
    )
    write_run(bench, "curves", results)
    for anchor, target in BD_TARGETS.items():
        bench.workflow("report", "curves", "--anchor", anchor)
        rates = [
            row for row in rows_of(bench.folder / "curves/bd_rate.csv") if row["codec"] == "helix"
        ]
        percent = {
            (row["input"], row["metric"]): float(row["bd_rate_percent"] or "nan") for row in rates
        }
        for row in rates:
            if row["note"]:
                bench.report(f"{row['input']}, {row['metric']}", row["note"])
        first = pictures[0].stem
        bench.report(
            f"BD-rate against {anchor}, {len(pictures)} of 12 pictures",
            f"{percent['mean', 'mean']:.1f}%; "
            + ", ".join(f"{metric} {percent['mean', metric]:.1f}%" for metric in METRICS)
            + f"; {first} alone {statistics.fmean(percent[first, m] for m in METRICS):.1f}%",
            target if bench.full else "",
        )
