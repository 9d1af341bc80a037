"""Every configuration that is shipped is valid, and the examples run at a small size."""

from pathlib import Path

import pytest
from runs import rows

CONFIGS = Path(__file__).resolve().parents[2] / "configs"
STUDIES = [path for path in sorted(CONFIGS.glob("examples/*.yaml")) if path.stem != "own-reads"]


@pytest.fixture
def small_picture(workflow):
    pixels = bytes(
        (3 * x + y * y // 9 + 80 * c) % 256 for y in range(48) for x in range(64) for c in range(3)
    )
    Path("small.ppm").write_bytes(b"P6 64 48 255\n" + pixels)
    return "small.ppm"


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.stem)
def test_is_valid(workflow, path):
    assert len(workflow("run", path, "--dry-run").out.splitlines()) > 1


@pytest.mark.parametrize("path", [*STUDIES, CONFIGS / "ctc.yaml"], ids=lambda path: path.stem)
def test_study_runs(workflow, small_picture, path):
    small = ["--input", small_picture, "--set", "trials=1"]
    if path.stem != "external":
        small += ["--set", "codec.rate_nt_per_pixel=3"]
    workflow("run", path, *small, "--out", "out")
    assert "exact" in {row["status"] for row in rows("out")}
    assert "<svg" in Path("out/report.html").read_text()


def test_transcoding_stores_a_folder_of_jpeg_files(workflow, small_picture):
    Path("jpegs").mkdir()
    workflow("encode", small_picture, "--codec", "paircode", "--quality", 90, "-o", "pool.fa")
    workflow("decode", "pool.fa", "-o", "jpegs/one.jpg")
    workflow("run", CONFIGS / "transcoding.yaml", "--input", "jpegs", "--keep")
    for row in rows("results/transcoding"):
        assert row["status"] == "exact"
        if row["codec"] != "jpegdna-reencode":
            assert row["psnr_yuv"] == "100", row["codec"]
            assert float(row["bits_per_pixel"]) * 64 * 48 / 8 == pytest.approx(
                Path("jpegs/one.jpg").stat().st_size, rel=0.4
            )


def test_own_reads_need_no_original(workflow, small_picture):
    workflow("encode", small_picture, "--codec", "helix", "--primers", "truseq", "-o", "pool.fa")
    workflow("decode", "pool.fa", "-o", "stored.png")
    workflow(
        "channel", "pool.fa", "--primers", "truseq", "--preset", "nanopore", "-o", "reads.fq.gz"
    )
    workflow(
        "run", CONFIGS / "examples/own-reads.yaml", "--from", "select", "--replay", "reads.fq.gz"
    )
    (row,) = rows("results/own-reads")
    assert (row["status"], row["strands_recovered"], row["psnr_y"]) == ("exact", "", "")
    assert (
        Path("results/own-reads/points", row["point"], "decoded.png").read_bytes()
        == Path("stored.png").read_bytes()
    )
