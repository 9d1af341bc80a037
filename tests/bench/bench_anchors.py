"""The byte anchors, the search for a stored file's quality, and the report."""

import csv
import itertools
import json
import math
import random

from harness import Bench

ONE_THREAD = ("--threads", 1)
METRICS = "psnr_y psnr_yuv ms_ssim iw_ssim vmaf vif psnr_hvs_m nlpd fsim".split()


def byte_anchors(bench: Bench) -> None:
    gzip = bench.debian_peer("gzip", "gzip")
    for megabytes in (1, 10):
        (bench.folder / "file").write_bytes(random.Random(1).randbytes(megabytes * 10**6))
        peer = bench.measure([gzip, "-1", "-c", "file"], repeats=2)
        for codec in ("goldman", "goldman-fixed", "paircode"):
            steps = {
                "encode": ("file", "-o", "pool.fasta", "--codec", codec),
                "decode": ("pool.fasta", "-o", "back"),
            }
            for step, arguments in steps.items():
                usage = bench.workflow(step, *arguments, *ONE_THREAD, repeats=2)
                bench.report(
                    f"{codec}, {step} {megabytes} MB",
                    f"{usage.cpu_s:.2f} s, {usage.cpu_s / peer.cpu_s:.1f} x gzip -1, "
                    f"{usage.peak_mb:.0f} MB",
                )


def quality_search(bench: Bench) -> None:
    for source in ("avif", "jxl", "jpeg2000"):
        search_s = single_s = 0.0
        shares = []
        for picture, rate in itertools.product(("textured", "edges"), (0.4, 1.0)):
            command = ["encode", f"sample:{picture}", "-o", "pool.fasta", "--codec", "helix"]
            command += ["--source", source, "--bits-per-nt", "max", "--json", "-"]
            search = bench.workflow(*command, "--rate", rate, *ONE_THREAD)
            figures = json.loads(search.stdout)
            search_s += search.cpu_s
            single_s += bench.workflow(*command, "--quality", figures["quality"], *ONE_THREAD).cpu_s
            shares.append(figures["nt_per_pixel"] / rate)
        bench.report(
            f"{source}, a target rate",
            f"{search_s / single_s:.1f} x the time of a given quality, "
            f"{min(shares):.1%} to {max(shares):.1%} of the target",
        )


def large_report(bench: Bench) -> None:
    """A real run's folder, whose results are replaced by many made-up rows."""
    keys = ["codec.name", "codec.quality", "channel.noise_scale"]
    sweep = dict(zip(keys, (["paircode"], [50], [0]), strict=True))
    config = {"inputs": ["sample:smooth"], "metrics": "none", "sweep": sweep}
    (bench.folder / "run.yaml").write_text(json.dumps(config))
    bench.workflow("run", "run.yaml", "--out", "run")
    results = bench.folder / "run/results.csv"
    with results.open() as file:
        (first,) = csv.DictReader(file)
    for trials in (2, 20):
        with results.open("w") as file:
            writer = csv.DictWriter(file, list(first))
            writer.writeheader()
            points = itertools.product(range(10), range(5), range(1, 11), range(10), range(trials))
            for number, (picture, codec, quality, noise, _) in enumerate(points):
                score = 0.9 + math.log(quality + codec) / 50 - noise / 100
                row = {"point": number, "input": f"picture {picture}", "codec": f"codec {codec}"}
                row |= {keys[1]: quality, keys[2]: noise, "nt_per_pixel": quality / 10}
                row |= {"status": "exact" if noise <= codec + number % 3 else "degraded"}
                writer.writerow(first | row | dict.fromkeys(METRICS, f"{score:.6f}"))
        usage = bench.workflow("report", "run", *ONE_THREAD)
        page_mb = (bench.folder / "run/report.html").stat().st_size / 1e6
        bench.report(
            f"report of {5000 * trials:,} rows",
            f"{usage.cpu_s:.2f} s, {usage.peak_mb:.0f} MB of memory, a page of {page_mb:.1f} MB",
            "a page under 10 MB",
        )


def run(bench: Bench) -> None:
    byte_anchors(bench)
    quality_search(bench)
    large_report(bench)
