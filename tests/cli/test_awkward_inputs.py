"""Awkward but ordinary inputs, taken through whole commands."""

import json
import random
import re
import struct
import subprocess
from pathlib import Path

import pytest
from runs import SMALL, config, rows

CODECS = "jpegdna jpegdna-transcode jpegdna-reencode goldman goldman-fixed paircode helix".split()


def random_bases(length, seed=1):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def consensus_of(workflow, reads, *options):
    text = "".join(read + "\n" for read in reads)
    return workflow("consensus", "-", "-o", "-", *options, stdin=text.encode())


def through_dna(workflow, picture, codec, *options):
    """PSNR-YUV of the picture that comes back. Scoring fails if its size has changed."""
    workflow("encode", picture, "-o", "pool.fasta", "--codec", codec, *options)
    workflow("decode", "pool.fasta", "-o", "back.png")
    done = workflow("metrics", picture, "back.png", "--set", "metrics=psnr_yuv", "--json", "-")
    return json.loads(done.out)["psnr_yuv"]


def lower_case(_, bases, qualities):
    return bases.lower(), qualities


def every_second_turned(number, bases, qualities):
    turned = bases[::-1].translate(str.maketrans("ACGT", "TGCA")), qualities[::-1]
    return turned if number % 2 else (bases, qualities)


def read_through(_, bases, qualities):
    return bases + "AGATCGGAAGAGC" + "G" * 40, qualities + "F" * 53


@pytest.mark.parametrize("change", [lower_case, every_second_turned, read_through])
def test_changed_reads_among_scraps_give_the_clean_selection(workflow, change):
    strands = ["--primers", "truseq", "--length", 200]
    workflow("encode", "random:300", "-o", "pool.fasta", "--codec", "helix", *strands)
    lines = workflow("channel", "pool.fasta", "-o", "-", "--depth", 4, *strands).out.splitlines()
    clean = workflow("select", "-", "-o", "-", *strands, stdin="\n".join(lines).encode()).out
    assert len(clean.splitlines()) == len(lines)

    for at in range(0, len(lines), 4):
        lines[at + 1], lines[at + 3] = change(at // 4, lines[at + 1], lines[at + 3])
    for scrap in ["", "A", "ACGTA", "G" * 200]:
        lines += ["@scrap", scrap, "+", "F" * len(scrap)]
    reads = "\n".join(lines).encode()
    assert workflow("select", "-", "-o", "-", "--json", "j", *strands, stdin=reads).out == clean
    dropped = json.loads(Path("j").read_text())["dropped"]
    assert {reason: n for reason, n in dropped.items() if n} == {"too_short": 3, "poly_g": 1}


@pytest.mark.parametrize("method", ["beam", "vote"])
@pytest.mark.parametrize("odd_one", ["G{}", "{}G"])
def test_one_reads_extra_end_base_stays_out(workflow, method, odd_one):
    strand = random_bases(100)
    done = consensus_of(workflow, [strand] * 9 + [odd_one.format(strand)], "--method", method)
    assert done.out.splitlines()[1::4] == [strand]


def test_a_strand_with_most_reads_hides_no_other_and_the_memory_is_reported(workflow):
    strands = [random_bases(100, seed) for seed in range(3)]
    done = consensus_of(workflow, [strands[0]] * 27_000 + strands[1:] * 1500)
    assert sorted(done.out.splitlines()[1::4]) == sorted(strands)
    assert re.search(r"peak memory \d+ MB", done.err)


def test_a_sweeps_memory_follows_the_threads_and_not_the_points(workflow, program):
    if b"__asan_init" in Path(program).read_bytes():
        pytest.skip("a sanitizer holds on to freed memory")

    def peak_kb(trials):
        # Each point has 3,000 reads, which are a megabyte.
        deep = ["--set", "channel.sequencing.depth=100", "--set", "channel.error_rate=0"]
        command = [program, "run", config(SMALL), "--set", f"trials={trials}", *deep, "--threads=2"]
        timed = ["/usr/bin/time", "-f", "%M", "-o", "peak", *command]
        subprocess.run(timed, check=True, capture_output=True)
        return int(Path("peak").read_text())

    assert peak_kb(200) < peak_kb(10) + 30_000


def test_a_replay_never_overwrites_its_reads(workflow):
    workflow("run", config(SMALL), "--keep", "--out", "first")
    (reads,) = Path("first").glob("points/*/reads.fastq.gz")
    before = reads.read_bytes()
    Path("link").symlink_to(reads)
    replay = ["run", "config.yaml", "--from", "select", "--replay", reads]
    assert "holds other results" in workflow(*replay, "--out", "first", status=2).err
    assert "would overwrite the input" in workflow(*replay, "--json", "link", status=2).err
    assert reads.read_bytes() == before


def test_too_few_reads_give_the_strands_needed_and_where_they_were_lost(workflow):
    few = ["--set", "codec.name=helix", "--set", "sweep.channel.sequencing.depth=[0.5, 6]"]
    workflow("run", config(SMALL), *few, "--set", "channel.error_rate=0")
    starved, fed = rows("results/small")
    assert (starved["status"], fed["status"]) == ("failed", "exact")
    needed, found = map(int, re.search(r"needed (\d+) .*found (\d+)", starved["note"]).groups())
    assert found == int(starved["strands_recovered"]) < needed
    lost = [
        list(row.values())[1:]
        for row in rows("results/small", "counts.csv")
        if row["point"] == starved["point"]
    ]
    assert ["lost_strands.sequencing", str(int(starved["strands"]) - found)] in lost


def test_the_key_and_not_yaml_decides_what_a_value_is(workflow):
    text = "name: no\ninputs: [sample:edges]\nsweep: {codec.quality: [010], seed: [08]}\n"
    text += "experiments: [{name: yes, sweep: {channel.sequencing.reads: [1e6]}}]\n"
    header, row = workflow("run", config(text), "--dry-run").out.splitlines()
    cells = dict(zip(header.split(","), row.split(","), strict=True))
    keys = ["experiment", "codec.quality", "seed", "channel.sequencing.reads"]
    assert [cells[key] for key in keys] == ["yes", "10", "8", "1000000"]


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("side", [1, 512])
def test_a_black_picture_comes_back(workflow, codec, side):
    Path("black.ppm").write_bytes(b"P6 %d %d 255\n" % (side, side) + bytes(3 * side * side))
    assert through_dna(workflow, "black.ppm", codec) > 45


@pytest.mark.parametrize("codec", CODECS)
def test_a_turned_jpeg_of_odd_size_comes_back_upright(workflow, codec):
    pillow = pytest.importorskip("PIL.Image")
    # A wrong turn of this slope costs far more than any codec does.
    slope = bytes(4 * x + 3 * y + 20 * c for y in range(19) for x in range(33) for c in range(3))
    orientation_6 = struct.pack(">HIHHHIHHI", 42, 8, 1, 0x112, 3, 1, 6, 0, 0)
    pillow.frombytes("RGB", (33, 19), slope).save("turned.jpg", exif=b"Exif\0\0MM" + orientation_6)
    assert through_dna(workflow, "turned.jpg", codec, "--set", "codec.sampling=4:2:0") > 35
    assert pillow.open("back.png").size == (19, 33)
