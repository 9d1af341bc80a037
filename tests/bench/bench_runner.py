"""The runner: the main job, the gain from a second thread, and sweeps of many points."""

import os

from harness import ROOT, Bench, Usage

SWEEP = """\
trials: 2
codec: {rate_nt_per_pixel: 0.5}
channel: {preset: high-fidelity, sequencing: {depth: 15}}
sweep:
  codec.name: [jpegdna, goldman]
  channel.noise_scale: [0.5, 1, 2, 4]
"""

LARGE_POINT = """\
inputs: [random:500000]
codec: {name: helix, protection: dropout, bits_per_nt: 1.5}
channel: {preset: high-fidelity, sequencing: {depth: 15}}
"""

SMALL_POINTS = """\
inputs: [random:20]
codec: {name: paircode}
strand: {length_nt: 100}
channel: {preset: none, sequencing: {depth: 1}}
sweep: {channel.synthesis.dropout: {from: 0, to: 0.099, step: 0.001}}
"""


def run_text(bench: Bench, text: str, *arguments: str | int) -> Usage:
    (bench.folder / "bench.yaml").write_text(text)
    out = f"out-{len(os.listdir(bench.folder))}"
    return bench.workflow("run", "bench.yaml", "--out", out, *arguments)


def run(bench: Bench) -> None:
    main_job = bench.workflow("run", ROOT / "configs/ctc.yaml", "--threads", 2)
    bench.report(
        "configs/ctc.yaml on two threads",
        f"{main_job.wall_s:.0f} s, {main_job.peak_mb:.0f} MB",
        "120 s",
    )

    for name, text in [("a sweep of 48 points", SWEEP), ("one point of 500 kB", LARGE_POINT)]:
        one, two = (run_text(bench, text, "--threads", threads) for threads in (1, 2))
        bench.report(
            f"{name}, two threads over one",
            f"{one.wall_s / two.wall_s:.2f} times ({one.wall_s:.1f} s, {two.wall_s:.1f} s)",
            "1.8",
        )

    for trials in (100, 1000):
        usage = run_text(bench, SMALL_POINTS, "--set", f"trials={trials}")
        bench.report(
            f"{100 * trials} small points", f"{usage.wall_s:.1f} s, {usage.peak_mb:.0f} MB"
        )

    direct = bench.workflow("--version", repeats=10)
    launched = bench.measure([ROOT / "scripts/workflow", "--version"], repeats=10)
    bench.report(
        "delay that scripts/workflow adds", f"{1000 * (launched.wall_s - direct.wall_s):.0f} ms"
    )
