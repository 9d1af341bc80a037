"""The Benchmark Codec: speed against cjpeg and djpeg, the rate search, and how far damage goes."""

import json
import math
import random
import re
import statistics
from pathlib import Path

from harness import Argument, Bench, Usage

LARGEST_TEST_IMAGE = (2592, 1946)
KODAK_SIZE = (768, 512)
DATA_TYPE = "TTGAGGA"
TYPE_AT = 124  # In a strand of 200 nt without primers.


def run(bench: Bench) -> None:
    photos = [_as_ppm(bench, path) for path in sorted(bench.data("kodak").glob("*.png"))]
    _speed(bench, photos)
    _rates(bench, photos)
    _damage(bench, photos)


def _as_ppm(bench: Bench, png: Path) -> Path:
    """The picture after jpegdna at its finest, which needs no PNG reader here."""
    ppm = bench.folder / f"{png.stem}.ppm"
    finest = ["--quality", "0.02", "--set", "codec.sampling=4:4:4"]
    bench.workflow("encode", png, "-o", "fine.fasta", *finest)
    bench.workflow("decode", "fine.fasta", "-o", ppm)
    return ppm


def _read_ppm(path: Path) -> tuple[int, int, bytes]:
    content = path.read_bytes()
    header = re.match(rb"P6\s(\d+)\s(\d+)\s255\s", content)
    assert header
    return int(header[1]), int(header[2]), content[header.end() :]


def _mosaic(photos: list[Path], width: int, height: int, path: Path) -> None:
    tile_width, tile_height = KODAK_SIZE
    tiles = [samples for w, _, samples in map(_read_ppm, photos) if w == tile_width]
    across = math.ceil(width / tile_width)
    with path.open("wb") as file:
        file.write(b"P6\n%d %d\n255\n" % (width, height))
        for y in range(height):
            first, start = y // tile_height * across, y % tile_height * tile_width * 3
            row = b"".join(
                tiles[(first + x) % len(tiles)][start : start + tile_width * 3]
                for x in range(across)
            )
            file.write(row[: width * 3])


def _speed(bench: Bench, photos: list[Path]) -> None:
    cjpeg = bench.debian_peer("cjpeg", "libjpeg-turbo-progs")
    djpeg = bench.debian_peer("djpeg", "libjpeg-turbo-progs")
    for width, height, repeats in [(*KODAK_SIZE, 9), (*LARGEST_TEST_IMAGE, 9), (8192, 6144, 2)]:
        _mosaic(photos, width, height, bench.folder / "in.ppm")

        def ours(*arguments: Argument, repeats: int = repeats) -> Usage:
            return bench.workflow(*arguments, "--threads", 1, "-q", repeats=repeats)

        # Quality 50 has the tables of alpha 1, and 2x1 is 4:2:2.
        same_work = ["-quality", "50", "-sample", "2x1", "-outfile", "in.jpg", "in.ppm"]
        compress = bench.measure([cjpeg, *same_work], repeats)
        expand = bench.measure([djpeg, "-outfile", "peer.ppm", "in.jpg"], repeats)
        target = "5" if (width, height) == LARGEST_TEST_IMAGE else ""
        for what, usage, peer, name, goal in [
            ("encode", ours("encode", "in.ppm", "-o", "pool.fasta"), compress, "cjpeg", target),
            ("decode", ours("decode", "pool.fasta", "-o", "out.ppm"), expand, "djpeg", target),
            (
                "encode at 0.5 nt/pixel",
                ours("encode", "in.ppm", "-o", "rate.fasta", "--rate", 0.5),
                compress,
                "cjpeg",
                "",
            ),
        ]:
            bench.report(
                f"{width}x{height}, {what}",
                f"{usage.cpu_s / peer.cpu_s:.1f} times {name} ({1000 * usage.cpu_s:.0f} ms against "
                f"{1000 * peer.cpu_s:.0f}), {usage.peak_mb:.0f} MB",
                goal and f"at most {goal} times",
            )


def _rate(bench: Bench, photo: Path, *options: Argument) -> float:
    done = bench.workflow("encode", photo, "-o", "pool.fasta", "--json", "-", *options)
    return float(json.loads(done.stdout)["nt_per_pixel"])


def _rates(bench: Bench, photos: list[Path]) -> None:
    shortfalls = [
        100 * (1 - _rate(bench, photo, "--rate", target) / target)
        for photo in photos
        for target in (0.25, 0.5, 1, 2)
    ]
    bench.report(
        "rate below its target, 0.25 to 2 nt/pixel",
        f"{min(shortfalls):.2f}% to {max(shortfalls):.2f}%",
        "0 to 2%",
    )
    for setting in (
        "codec.frequencies=image",
        "codec.frequencies=default",
        "codec.codebook=paircode",
    ):
        mean = statistics.mean(_rate(bench, photo, "--set", setting) for photo in photos)
        bench.report(f"mean rate at alpha 1, {setting}", f"{mean:.4f} nt/pixel")


def _psnr_of_damage(bench: Bench, strands: list[str]) -> float:
    (bench.folder / "left.txt").write_text("\n".join(strands) + "\n")
    bench.workflow("decode", "left.txt", "-o", "damaged.ppm", statuses=(0, 3))
    done = bench.workflow(
        "metrics", "whole.ppm", "damaged.ppm", "--set", "metrics=[psnr_yuv]", "--json", "-"
    )
    return float(json.loads(done.stdout)["psnr_yuv"])


def _damage(bench: Bench, photos: list[Path]) -> None:
    results: dict[str, list[float]] = {}
    for seed, photo in enumerate(photos):
        bench.workflow("encode", photo, "-o", "pool.fasta")
        bench.workflow("decode", "pool.fasta", "-o", "whole.ppm")
        pool = (bench.folder / "pool.fasta").read_text().splitlines()[1::2]
        data = [strand for strand in pool if strand.startswith(DATA_TYPE, TYPE_AT)]
        for what, count in [("one", 1), ("1%", len(data) // 100), ("10%", len(data) // 10)]:
            lost = set(random.Random(seed).sample(data, count))
            left = [strand for strand in pool if strand not in lost]
            results.setdefault(what, []).append(_psnr_of_damage(bench, left))
    for what, values in results.items():
        bench.report(
            f"{what} of the data strands lost, psnr_yuv against the undamaged picture",
            f"median {statistics.median(values):.1f} dB, worst {min(values):.1f} dB",
        )
