"""The helix codec: density, speed, the published benchmark of noise, and BD-rates on Kodak."""

import csv
import itertools
import json
import math
import random
import statistics
from collections import defaultdict
from pathlib import Path

from harness import ROOT, Argument, Bench

METRICS = ("psnr_y", "psnr_yuv", "ms_ssim", "iw_ssim", "vmaf", "vif", "psnr_hvs_m", "nlpd", "fsim")
AVIF_QUALITIES = (25, 45, 62, 78, 90)
BD_TARGETS = {"jpegdna": "-58%", "jxl-1.83": "-15%"}
PRESETS = """\
inputs: ["random:1", "random:1000", "random:10000"]
codec: {name: helix}
channel: {sequencing: {depth: 10}}
sweep: {channel.preset: [high-fidelity, low-fidelity, nanopore]}
"""

Scores = dict[str, float]


def run(bench: Bench) -> None:
    _density(bench)
    _speed(bench)
    smaller = [] if bench.full else ["--set", 'inputs=["random:4000"]']
    _trials(bench, ROOT / "configs/codec-benchmark.yaml", "experiment", "19 of 20", *smaller)
    (bench.folder / "presets.yaml").write_text(PRESETS)
    _trials(bench, bench.folder / "presets.yaml", "channel.preset", "all")
    _bd_rates(bench)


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


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _trials(bench: Bench, config: Path, column: str, target: str, *options: str) -> None:
    trials = 20 if bench.full else 1
    bench.workflow("run", config, "--out", config.stem, "--set", f"trials={trials}", "-q", *options)
    groups = defaultdict(list)
    for row in _rows(bench.folder / config.stem / "results.csv"):
        groups[row[column]].append(row)
    for name, rows in groups.items():
        exact = sum(row["status"] == "exact" for row in rows)
        recovered, strands = (
            sum(int(row[count]) for row in rows) for count in ("strands_recovered", "strands")
        )
        measured = f"{exact} of {len(rows)} exact, {recovered / strands:.1%} of strands recovered"
        bench.report(name, measured, target if bench.full else "")


def _mean_log_rate(curve: list[tuple[float, float]], low: float, high: float) -> float:
    """The mean over a range of quality, by PCHIP through the (quality, log rate) of a curve."""
    x, y = [quality for quality, _ in curve], [log_rate for _, log_rate in curve]
    widths = [right - left for left, right in itertools.pairwise(x)]
    chords = [(y[at + 1] - y[at]) / width for at, width in enumerate(widths)]

    def end_slope(near: int, far: int) -> float:
        lever = widths[near] / (widths[near] + widths[far])
        return max(0.0, chords[near] + lever * (chords[near] - chords[far]))

    slopes = [end_slope(0, 1)]
    for at in range(1, len(widths)):
        left, right = 2 * widths[at] + widths[at - 1], widths[at] + 2 * widths[at - 1]
        slopes.append((left + right) / (left / chords[at - 1] + right / chords[at]))
    slopes.append(end_slope(-1, -2))

    def value(quality: float) -> float:
        at = max(piece for piece in range(len(widths)) if x[piece] <= quality)
        t = (quality - x[at]) / widths[at]
        bend = (1 - t) * (slopes[at] - chords[at]) - t * (slopes[at + 1] - chords[at])
        return y[at] + widths[at] * t * (chords[at] + (1 - t) * bend)

    return statistics.fmean(value(low + (high - low) * (step + 0.5) / 200) for step in range(200))


def _bd_rate(anchor: list[Scores], test: list[Scores], metric: str) -> float:
    def quality(score: float) -> float:
        if metric in ("ms_ssim", "iw_ssim", "fsim"):
            return -10 * math.log10(1 - score)
        return -score if metric == "nlpd" else score

    old, new = (
        sorted((quality(point[metric]), math.log(point["nt_per_pixel"])) for point in points)
        for points in (anchor, test)
    )
    low, high = max(old[0][0], new[0][0]), min(old[-1][0], new[-1][0])
    return math.expm1(_mean_log_rate(new, low, high) - _mean_log_rate(old, low, high))


def _bd_rates(bench: Bench) -> None:
    pictures = sorted(bench.data("kodak").glob("*.png"))[:: 1 if bench.full else 12]
    model = f"--set=vmaf_model={bench.data('metrics/vmaf_v0.6.1.json')}"
    curves: dict[tuple[str, str], list[Scores]] = defaultdict(list)
    for row in _rows(bench.data("kodak/rate-distortion.csv")):
        point = {name: float(row[name]) for name in (*METRICS, "nt_per_pixel")}
        curves[row["codec"], row["image"]].append(point)
    for picture, quality in itertools.product(pictures, AVIF_QUALITIES):
        point = _encode_at_max(bench, picture, "--quality", quality)
        bench.workflow("decode", "pool.fasta", "-o", "decoded.ppm", "-q")
        point |= _figures(bench, "metrics", picture, "decoded.ppm", model)
        curves["helix", picture.stem].append(point)
    for anchor, target in BD_TARGETS.items():
        means = {
            metric: statistics.fmean(
                _bd_rate(curves[anchor, picture.stem], curves["helix", picture.stem], metric)
                for picture in pictures
            )
            for metric in METRICS
        }
        bench.report(
            f"BD-rate against {anchor}, {len(pictures)} of 12 pictures",
            f"{statistics.fmean(means.values()):.1%}; "
            + ", ".join(f"{metric} {mean:.1%}" for metric, mean in means.items()),
            target if bench.full else "",
        )
