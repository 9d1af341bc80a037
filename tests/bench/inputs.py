"""The files that several benchmarks make or read: sequences, tables and runs' folders."""

import csv
import gzip
import json
import random
from collections.abc import Iterable, Mapping
from pathlib import Path

from harness import Bench

METRICS = ("psnr_y", "psnr_yuv", "ms_ssim", "iw_ssim", "vmaf", "vif", "psnr_hvs_m", "nlpd", "fsim")
STANFORD_PRIMERS = ("GACGCGTCTAGCTGCATCTCGTACA", "GTGTAGTGCGCATATGTCTAGACGT")
BASE_OF_BYTE = bytes(b"ACGT"[byte % 4] for byte in range(256))
COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def opposite(bases: str) -> str:
    return bases.translate(COMPLEMENTS)[::-1]


def lines_of(path: Path) -> list[str]:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode().splitlines()


def confidence_in(header: str) -> float:
    return float(header.split("confidence=")[1].split()[0])


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_random_pool(bench: Bench, strands: int) -> list[str]:
    """Writes pool.txt, with strands of 150 nt."""
    draw = random.Random(1)
    pool = [draw.randbytes(150).translate(BASE_OF_BYTE).decode() for _ in range(strands)]
    (bench.folder / "pool.txt").write_text("\n".join(pool) + "\n")
    return pool


def write_run(bench: Bench, name: str, rows: Iterable[Mapping[str, object]]) -> None:
    """A run's folder with these results, as if codec, quality and noise had been swept."""
    sweep = {"codec.name": ["paircode"], "codec.quality": [50], "channel.noise_scale": [0]}
    config = {"inputs": ["sample:smooth"], "metrics": "none", "sweep": sweep}
    (bench.folder / "run.yaml").write_text(json.dumps(config))
    bench.workflow("run", "run.yaml", "--out", name)
    results = bench.folder / name / "results.csv"
    (first,) = rows_of(results)
    with results.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerows({**first, "point": number, **row} for number, row in enumerate(rows))
