"""The metrics' time beside the reference libraries', and their growth with the picture."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from harness import ROOT, Bench, Skipped, Usage
from inputs import METRICS, rows_of

PEER = Path(__file__).parent / "peers/metrics_peer.py"
DEBIAN_PEERS = ["python3-torch", "python3-torchvision", "python3-pil"]
# Without their dependencies, which would fetch gigabytes of PyTorch for graphics cards.
PYPI_PEERS = [
    "--no-deps",
    "--only-binary=:all:",
    "pytorch-msssim==0.2.1",
    "IQA-pytorch==0.1",
    "psnr-hvsm==0.1.2",
    "imageio-ffmpeg==0.6.0",
]


def score(bench: Bench, pair: list[Path], names: Sequence[str], threads: int = 1) -> Usage:
    model = bench.data("metrics/vmaf_v0.6.1.json")
    keys = ["--set", f"metrics=[{','.join(names)}]", "--set", f"vmaf_model={model}"]
    repeats = 5 if pair[0].stat().st_size < 1 << 20 else 2
    options = [*keys, "--threads", str(threads), "--json", "-"]
    return bench.workflow("metrics", *pair, *options, repeats=repeats)


def report_agreement(bench: Bench) -> None:
    """With the values that the reference libraries gave for the pairs of the test data."""
    folder = bench.data("metrics")
    model = f"--set=vmaf_model={folder / 'vmaf_v0.6.1.json'}"
    rows, extras = (rows_of(folder / name) for name in ("expected.csv", "expected_extra.csv"))
    largest = dict.fromkeys([*METRICS, "psnr_hvs"], 0.0)
    for row, extra in zip(rows, extras, strict=True):
        pair = folder / row["reference"], folder / row["distorted"]
        ours = json.loads(bench.workflow("metrics", *pair, model, "--json", "-").stdout)
        for name in largest:
            theirs = float((row | extra)[name])
            scale = 1 if name == "vmaf" or theirs == 0 else theirs
            largest[name] = max(largest[name], abs(ours[name] - theirs) / scale)
    for name, apart in largest.items():
        unit, target = ("", "0.05") if name == "vmaf" else (" relative", "1e-4")
        bench.report(f"{name} over {len(rows)} pairs", f"at most {apart:.1e}{unit} apart", target)


def run_peers(bench: Bench, pair: list[Path]) -> dict[str, dict[str, float]]:
    probe = [sys.executable, "-c", "import torchvision"]
    if subprocess.run(probe, capture_output=True, check=False).returncode:
        subprocess.run([ROOT / "scripts/install-packages", *DEBIAN_PEERS], check=False)
        if subprocess.run(probe, capture_output=True, check=False).returncode:
            raise Skipped(f"the peers need the packages {', '.join(DEBIAN_PEERS)}")
    packages = next(bench.pypi_peer("metrics", *PYPI_PEERS).parent.glob("lib/*/site-packages"))
    done = bench.measure(["env", f"PYTHONPATH={packages}", sys.executable, PEER, *pair])
    peers: dict[str, dict[str, float]] = json.loads(done.stdout)
    return peers


def against(theirs_s: float, ours_s: float) -> str:
    return (
        f"peers {theirs_s * 1e3:.0f} ms, ours {ours_s * 1e3:.0f} ms: {theirs_s / ours_s:.1f} times"
    )


def compare_with_peers(bench: Bench, pair: list[Path], size: str) -> None:
    peers = run_peers(bench, pair)
    reading_s = peers.pop("reading")["cpu_s"]
    values = json.loads(score(bench, pair, METRICS).stdout)
    for name, peer in peers.items():
        apart = abs(values[name] - peer["value"])
        relative = "" if name == "vmaf" else f" ({apart / peer['value']:.0e} relative)"
        bench.report(f"peer's {name}", f"{peer['cpu_s'] * 1e3:.0f} ms, {apart:.0e} apart{relative}")
    theirs_s = sum(peer["cpu_s"] for peer in peers.values())
    command_s = score(bench, pair, list(peers)).cpu_s
    ours_s = command_s - score(bench, pair, []).cpu_s
    bench.report(f"these {len(peers)} metrics on {size}", against(theirs_s, ours_s), "8 times")
    bench.report("with reading, and our start-up", against(theirs_s + reading_s, command_s))


def tiled_pair(bench: Bench, pair: list[Path], width: int, height: int) -> list[Path]:
    script = """import sys
from PIL import Image
tile, large = Image.open(sys.argv[1]), Image.new("RGB", (int(sys.argv[3]), int(sys.argv[4])))
for top in range(0, large.height, tile.height):
    for left in range(0, large.width, tile.width):
        large.paste(tile, (left, top))
large.save(sys.argv[2], compress_level=1)"""
    large = [bench.folder / f"{width}x{height}-{path.name}" for path in pair]
    for source, target in zip(pair, large, strict=True):
        bench.measure([sys.executable, "-c", script, source, target, width, height])
    return large


def report_size(bench: Bench, pair: list[Path], width: int, height: int) -> Usage:
    nine = score(bench, pair, METRICS)
    metrics_s = nine.cpu_s - score(bench, pair, []).cpu_s
    bench.report(
        f"all nine on {width}x{height}",
        f"{nine.cpu_s * 1e3:.0f} ms and {nine.peak_mb:.0f} MB; without starting and reading "
        f"{metrics_s * 1e3:.0f} ms, {metrics_s / (width * height) * 1e9:.0f} ns a pixel",
    )
    return nine


def report_sweep(bench: Bench, picture: Path, size: str, pictures: int) -> None:
    """A run keeps the reference's share of the work, and scores several decoded pictures by it."""
    config = {
        "inputs": [str(picture)],
        "codec": {"name": "jpegdna"},
        "channel": {"preset": "none", "sequencing": {"depth": 1}},
        "vmaf_model": str(bench.data("metrics/vmaf_v0.6.1.json")),
        "sweep": {"codec.quality": [4 + step for step in range(pictures)]},
    }
    (bench.folder / "sweep.yaml").write_text(json.dumps(config))
    usage = bench.workflow("run", "sweep.yaml", "--out", size, "--threads", 1, "-q")
    lines = (bench.folder / size / "timings.csv").read_text().split()
    column = lines[0].split(",").index("metrics_s")
    times_s = sorted(float(line.split(",")[column]) for line in lines[1:])
    bench.report(
        f"in a sweep on {size}",
        f"first picture {times_s[-1] * 1e3:.0f} ms, a further one {times_s[0] * 1e3:.0f} ms; "
        f"the whole run takes {usage.peak_mb:.0f} MB",
    )


def run(bench: Bench) -> None:
    report_agreement(bench)
    pair = [bench.data(f"metrics/kodim03_768x512{end}.png") for end in ("", "_jpeg50")]
    report_size(bench, pair, 768, 512)
    report_sweep(bench, pair[0], "768x512", pictures=4)
    large = tiled_pair(bench, pair, 2592, 1946)
    one_thread = report_size(bench, large, 2592, 1946)
    report_sweep(bench, large[0], "2592x1946", pictures=2)
    speed_up = one_thread.wall_s / score(bench, large, METRICS, threads=2).wall_s
    bench.report("2592x1946 on two threads", f"{speed_up:.2f} times as fast", "1.8 times")
    compare_with_peers(bench, pair, "768x512")
    if bench.full:
        compare_with_peers(bench, large, "2592x1946")
