"""Ordinary files as users have them, and the limits on files."""

import gzip
import json
import random
import resource
import struct
import zlib
from pathlib import Path

import plain_png
import pytest

PSNR_OF_EQUAL_PICTURES = 100


@pytest.fixture
def psnr_by_name(workflow):
    """Scores each file of the folder `given` against its namesake in `expected`."""
    for folder in ("given", "expected"):
        Path(folder).mkdir()

    def score():
        done = workflow("metrics", "expected", "given", "--set", "metrics=psnr_yuv", "--json", "-")
        pairs = json.loads(done.out)["pairs"]
        return {Path(pair["distorted"]).stem: pair["psnr_yuv"] for pair in pairs}, done.err

    return score


def add_png(name, content):
    Path(f"given/{name}.png").write_bytes(content)
    Path(f"expected/{name}.ppm").write_bytes(plain_png.to_pnm(content))


def test_every_kind_of_png_gives_its_pixels(psnr_by_name):
    draws = random.Random(1)
    kinds = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}
    for layout in [(d, c, laced) for c in kinds for d in kinds[c] for laced in (False, True)]:
        depth, colour, _ = layout
        extra = plain_png.chunk(b"gAMA", struct.pack(">I", 100000))
        if colour == 3:
            extra += plain_png.chunk(b"PLTE", draws.randbytes(3 << depth))
            extra += plain_png.chunk(b"tRNS", b"\0")

        def pixel(_x, _y, depth=depth, colour=colour):
            return [draws.getrandbits(depth) for _ in range(plain_png.CHANNELS[colour])]

        add_png("{}-{}-{}".format(*layout), plain_png.encode((13, 9), layout, pixel, extra))
    scores, log = psnr_by_name()
    assert list(scores.values()) == [PSNR_OF_EQUAL_PICTURES] * 30
    assert "16-6-True.png: alpha is dropped, and its 16-bit samples are rounded" in log
    assert "8-2-False.png:" not in log


def test_pngsuite_gives_its_pixels(psnr_by_name, data):
    for path in (data / "formats/png").iterdir():
        add_png(path.stem, path.read_bytes())
    assert list(psnr_by_name()[0].values()) == [PSNR_OF_EQUAL_PICTURES] * 161


def add_as_pillow_shows_it(path):
    pillow = pytest.importorskip("PIL.Image")
    shown = pytest.importorskip("PIL.ImageOps").exif_transpose(pillow.open(path))
    shown.convert("L" if shown.mode == "L" else "RGB").save(f"expected/{path.stem}.ppm")


def test_pictures_are_turned_upright_once(psnr_by_name):
    pillow = pytest.importorskip("PIL.Image")
    picture = pillow.frombytes("RGB", (19, 11), random.Random(1).randbytes(19 * 11 * 3))
    for orientation in range(1, 9):
        for suffix, order in (("jpg", ">"), ("png", "<")):
            fields = struct.pack(order + "HIHHHIHHI", 42, 8, 1, 0x112, 3, 1, orientation, 0, 0)
            path = Path(f"given/{suffix}{orientation}.{suffix}")
            picture.save(path, exif=b"Exif\0\0" + (b"MM" if order == ">" else b"II") + fields)
            add_as_pillow_shows_it(path)
    assert list(psnr_by_name()[0].values()) == [PSNR_OF_EQUAL_PICTURES] * 16


def test_every_jpeg_gives_its_pixels_or_a_refusal_by_name(workflow, psnr_by_name, data):
    for path in (data / "formats/jpeg").iterdir():
        if "x12_" in path.name:
            assert "12-bit JPEG" in workflow("metrics", path, path, status=1).err
            continue
        Path("given", path.name).symlink_to(path)
        add_as_pillow_shows_it(path)
    assert list(psnr_by_name()[0].values()) == [PSNR_OF_EQUAL_PICTURES] * 22


def capped(program):
    """Options that cap a run's memory and time. A sanitizer needs all the address space."""
    sanitized = b"__asan_init" in Path(program).read_bytes()

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (3, 3))
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

    return {"preexec_fn": cap}


def test_past_the_limits_the_refusal_is_quick(workflow, program):
    ending = plain_png.chunk(b"IDAT", zlib.compress(bytes(99))) + plain_png.chunk(b"IEND", b"")
    endless = gzip.compress(b"A" * (1 << 20)) * 2000
    cases = [
        ("metrics", plain_png.header(100_000, 10) + ending, "limit of 65535 pixels a side"),
        ("metrics", plain_png.header(30_000, 30_000) + ending, "250 megapixels"),
        ("metrics", plain_png.header(15_000, 15_000) + ending, "cut off"),
        ("metrics", b"P6 15000 15000 255\nabc", "cut off"),
        ("check", endless, "limit of 10000000"),
        ("check", gzip.compress(b"1,2,3\n" * 99_999) * 9999, "not FASTA"),
        ("check", gzip.compress(b">a\n") + gzip.compress(b"A" * 99_999 + b"\n") * 9999, "limit"),
    ]
    options = capped(program)
    for command, content, message in cases:
        Path("input").write_bytes(content)
        files = ["input"] * (2 if command == "metrics" else 1)
        assert message in workflow(command, *files, "--threads", 1, status=1, **options).err


def selected(workflow, *arguments, stdin=b""):
    return workflow("select", *arguments, "-o", "-", "--length", 100, stdin=stdin)


def fastq(quality):
    return f"@r\n{'ACGGT' * 20}\n+\n{quality * 50}\n".encode()


def test_offset_64_gets_a_warning_that_names_the_key(workflow):
    clean = selected(workflow, "-", stdin=fastq("5I"))
    assert "quality_offset" not in clean.err
    assert "reads.quality_offset" in selected(workflow, "-", stdin=fastq("Th")).err
    told = selected(workflow, "-", "--set", "reads.quality_offset=64", stdin=fastq("Th"))
    assert told.stdout == clean.stdout != b""
    assert "quality_offset" not in told.err


def test_gzip_is_told_by_content_and_must_be_whole(workflow):
    packed = gzip.compress(fastq("5I"))
    assert selected(workflow, "-", stdin=packed * 2).stdout == fastq("5I") * 2
    Path("cut.fastq").write_bytes(packed[:-5])
    assert "cut.fastq: the gzip" in workflow("select", "cut.fastq", "-o", "out", status=1).err
    assert not Path("out").exists()


def test_no_reads_still_make_a_gzip_file(workflow):
    workflow("select", "-", "-o", "none.fastq.gz")
    packed = Path("none.fastq.gz").read_bytes()
    assert packed.startswith(b"\x1f\x8b")
    assert gzip.decompress(packed) == b""


def test_an_animated_png_gets_a_warning(workflow):
    workflow("encode", "sample:smooth", "-o", "pool.fasta")
    workflow("decode", "pool.fasta", "-o", "still.png")
    still = Path("still.png").read_bytes()
    announcement = plain_png.chunk(b"acTL", bytes([0, 0, 0, 2, 0, 0, 0, 0]))
    Path("moving.png").write_bytes(still[:33] + announcement + still[33:])
    error = workflow("metrics", "still.png", "moving.png", "--set", "metrics=psnr_y").err
    assert "moving.png: only the first frame" in error and "still.png:" not in error
