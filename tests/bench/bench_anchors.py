"""The byte anchors, the search for a stored file's quality, and the report."""

import itertools
import json
import math
import random
from collections.abc import Iterator

from harness import Bench
from inputs import METRICS, write_run

ONE_THREAD = ("--threads", 1)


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
                bench.report(f"{codec}, {step} {megabytes} MB", usage.against(peer, "gzip -1"))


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


def made_up_rows(trials: int) -> Iterator[dict[str, object]]:
    points = itertools.product(range(10), range(5), range(1, 11), range(10), range(trials))
    for number, (picture, codec, quality, noise, _) in enumerate(points):
        score = 0.9 + math.log(quality + codec) / 50 - noise / 100
        yield {
            "input": f"picture {picture}",
            "codec": f"codec {codec}",
            "codec.quality": quality,
            "channel.noise_scale": noise,
            "nt_per_pixel": quality / 10,
            "status": "exact" if noise <= codec + number % 3 else "degraded",
            **dict.fromkeys(METRICS, f"{score:.6f}"),
        }


def large_report(bench: Bench) -> None:
    for trials in (2, 20):
        folder = f"run{trials}"
        write_run(bench, folder, made_up_rows(trials))
        usage = bench.workflow("report", folder, *ONE_THREAD)
        page_mb = (bench.folder / folder / "report.html").stat().st_size / 1e6
        bench.report(
            f"report of {5000 * trials:,} rows",
            f"{usage.cpu_s:.2f} s, {usage.peak_mb:.0f} MB of memory, a page of {page_mb:.1f} MB",
            "a page under 10 MB",
        )


def run(bench: Bench) -> None:
    bench.run_parts(byte_anchors, quality_search, large_report)
