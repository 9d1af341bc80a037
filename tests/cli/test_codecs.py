"""encode and decode, with the anchors that store bytes."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import pytest

ANCHORS = ["goldman", "goldman-fixed", "paircode"]


def strands(path):
    return Path(path).read_text().split()[1::2]


def encode(workflow, source, *options):
    return json.loads(workflow("encode", source, "-o", "pool.fasta", "--json", "-", *options).out)


@pytest.mark.parametrize("codec", ANCHORS)
def test_any_file_comes_back_through_pipes(workflow, codec):
    content = random.Random(1).randbytes(5000)
    options = ["--codec", codec, "--primers", "small-rna", "--length", 100]
    pool = workflow("encode", "-", "-o", "-", *options, stdin=content).stdout
    assert workflow("decode", "-", "-o", "-", stdin=pool).stdout == content


@pytest.mark.parametrize(("codec", "bytes_per_strand"), [("goldman-fixed", 29), ("paircode", 35)])
def test_all_that_decoding_needs_counts_in_the_rate(workflow, codec, bytes_per_strand):
    figures = encode(workflow, f"random:{100 * bytes_per_strand}", "--codec", codec)
    assert figures["strands"] == len(strands("pool.fasta")) == 101
    assert figures["bits_per_nt"] == pytest.approx(800 * bytes_per_strand / (101 * 200))
    assert figures["nt_per_pixel"] is None


@pytest.mark.parametrize("codec", ANCHORS)
def test_a_rate_gives_the_best_jpeg_within_it(workflow, codec):
    options = ["--codec", codec, "--primers", "truseq"]
    best = encode(workflow, "sample:textured", *options, "--rate", 1)
    assert best["nt_per_pixel"] == len(strands("pool.fasta")) * 200 / (384 * 256) <= 1
    finer = encode(workflow, "sample:textured", *options, "--quality", best["quality"] + 1)
    assert finer["nt_per_pixel"] > 1


def test_a_target_between_two_avif_quantisers_is_met_within_10_percent(workflow):
    options = ["--codec", "helix", "--bits-per-nt", "max", "--rate", 0.3]
    assert 0.27 <= encode(workflow, "sample:smooth", *options)["nt_per_pixel"] <= 0.3


def test_helix_keeps_a_file_that_has_the_format_asked_for(workflow):
    encode(workflow, "sample:smooth", "--codec", "goldman", "--quality", 90)
    workflow("decode", "pool.fasta", "-o", "in.jpg")
    for options, kept in [([], True), (["--quality", 50], False)]:
        encode(workflow, "in.jpg", "--codec", "helix", "--source", "jpeg", *options)
        workflow("decode", "pool.fasta", "-o", "out.jpg")
        assert (Path("out.jpg").read_bytes() == Path("in.jpg").read_bytes()) == kept


@pytest.mark.parametrize("codec", ["helix", "goldman"])
def test_a_picture_that_is_stored_unread_gets_a_note(workflow, codec):
    Path("in.tif").write_bytes(b"II*\0" + bytes(range(200)))
    Path("in.txt").write_text("BMW and other words")
    options = ["-o", "pool.fasta", "--codec", codec]
    assert "TIFF" in workflow("encode", "in.tif", *options).err
    assert "TIFF" not in workflow("encode", "in.tif", *options, "--source", "raw").err
    assert "its bytes" not in workflow("encode", "in.txt", *options).err


@pytest.mark.skipif(not shutil.which("cjpeg"), reason="cjpeg is not installed")
def test_the_jpeg_is_that_of_cjpeg_and_a_given_one_is_kept(workflow):
    Path("in.ppm").write_bytes(b"P6\n40 30\n255\n" + random.Random(2).randbytes(3600))
    command = ["cjpeg", "-quality", "37", "-baseline", "-optimize", "in.ppm"]
    expected = subprocess.run(command, capture_output=True, check=True).stdout
    encode(workflow, "in.ppm", "--codec", "goldman", "--quality", 37)
    workflow("decode", "pool.fasta", "-o", "first.jpg")
    assert Path("first.jpg").read_bytes() == expected

    assert "not apply" in encode(workflow, "first.jpg", "--codec", "paircode", "--rate", 1)["note"]
    assert workflow("decode", "pool.fasta", "-o", "-").stdout == expected


def test_source_raw_keeps_an_uncompressed_picture(workflow):
    content = b"P5\n# a comment\n2 2\n255\nabcd"
    Path("in.pgm").write_bytes(content)
    encode(workflow, "in.pgm", "--codec", "goldman", "--source", "raw")
    workflow("decode", "pool.fasta", "-o", "out.pgm")
    assert Path("out.pgm").read_bytes() == content


def test_a_lost_strand_still_gives_a_picture_and_status_3(workflow):
    encode(workflow, "sample:smooth", "--codec", "goldman")
    pool = strands("pool.fasta")
    Path("rest.txt").write_text("\n".join(pool[:60] + pool[61:]))
    done = workflow("decode", "rest.txt", "-o", "out.png", "--json", "-", status=3)
    figures = json.loads(done.out)
    assert (figures["status"], figures["width"], figures["height"]) == ("degraded", 384, 256)
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_files_of_several_codecs_share_a_pool(workflow):
    pool = b""
    for number, codec in enumerate(ANCHORS, start=4):
        options = ["--codec", codec, "--id", number]
        pool += workflow("encode", "-", "-o", "-", *options, stdin=codec.encode() * 30).stdout
    for number, codec in enumerate(ANCHORS, start=4):
        done = workflow("decode", "-", "-o", "-", "--id", number, stdin=pool)
        assert done.out == codec * 30
        assert "4, 5, 6" in done.err
    for wrong in ([], ["--id", 9]):
        done = workflow("decode", "-", "-o", "out", *wrong, stdin=pool, status=3)
        assert "choose from 4, 5, 6" in done.err
    assert not Path("out").exists()


def test_own_primers_must_be_given(workflow):
    primers = ["--primers", "GTCAGGTCATGCAATCGA,TTGACCGATAGCTAGCAT"]
    encode(workflow, "random:300", "--codec", "paircode", *primers)
    assert "primers" in workflow("decode", "pool.fasta", "-o", "out", status=3).err
    workflow("decode", "pool.fasta", "-o", "out", *primers)
    assert Path("out").stat().st_size == 300


def test_a_file_that_is_no_picture_is_not_written_as_one(workflow):
    encode(workflow, "random:300", "--codec", "paircode")
    assert "no picture" in workflow("decode", "pool.fasta", "-o", "out.png", status=1).err
    assert not Path("out.png").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.png"], 1, "missing.png"),
        (["sample:lena"], 2, "smooth, textured, edges"),
        (["random:many"], 2, "random:19456"),
        (["sample:edges", "--quality", 101], 2, "0 to 100"),
        (["sample:edges", "--quality", 50, "--rate", 1], 2, "codec.quality"),
        (["sample:edges", "--id", 100], 2, "0 to 99"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(workflow, arguments, status, message):
    done = workflow("encode", *arguments, "--codec", "goldman", "-o", "pool.fasta", status=status)
    assert message in done.err
    assert not Path("pool.fasta").exists()


@pytest.mark.parametrize("command", ["encode", "decode"])
def test_the_input_is_never_overwritten(workflow, command):
    Path("file").write_text("ACGT\n")
    workflow(command, "file", "-o", "file", status=2)
    assert Path("file").read_text() == "ACGT\n"
