"""`workflow run`: rows, reproducibility, replays and bad input."""

import gzip
import json
import os
import pty
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from runs import PICTURE, SMALL, config, kept_files, results, rows

SWEEP = (
    PICTURE + "trials: 2\nsweep: {consensus.method: [beam, vote], channel.noise_scale: [0, 2]}\n"
)
COLUMNS = """point experiment input codec trial codec.name channel.noise_scale strands nt_per_pixel
bits_per_nt compression_ratio bits_per_pixel violating_strands reads reads_selected clusters
strands_recovered status note psnr_y psnr_yuv ms_ssim iw_ssim vmaf vif psnr_hvs_m nlpd fsim
psnr_hvs"""


def test_smoke_values(workflow, root):
    done = workflow("run", root / "configs/smoke.yaml")
    assert "results/smoke/results.csv" in done.out
    table = rows("results/smoke")
    assert list(table[0]) == COLUMNS.split()
    assert [(row["codec"], row["status"]) for row in table] == 2 * [("jpegdna", "exact")] + 2 * [
        ("helix", "exact")
    ]
    for row in table:
        strands, pixels = int(row["strands"]), 384 * 256
        assert float(row["nt_per_pixel"]) == pytest.approx(strands * 200 / pixels)
        assert (0.49 if row["codec"] == "jpegdna" else 0.45) <= float(row["nt_per_pixel"]) <= 0.5
        assert float(row["compression_ratio"]) == pytest.approx(24 * pixels / (strands * 200))
        assert int(row["reads"]) == 30 * strands
        assert int(row["strands_recovered"]) == strands
        lowest_db = 21 if row["codec"] == "jpegdna" else 33
        assert lowest_db < float(row["psnr_y"]) < lowest_db + 4
        assert 0.9 < float(row["ms_ssim"]) < 1
    helix = table[-1]
    stored_bits = float(helix["bits_per_pixel"]) * pixels
    assert float(helix["bits_per_nt"]) == pytest.approx(
        stored_bits / (int(helix["strands"]) * (200 - 41))
    )
    assert helix["violating_strands"] == "0"
    assert len(rows("results/smoke", "timings.csv")) == 4


def test_threads_and_other_points_change_no_byte(workflow):
    for threads in [1, 2, 7]:
        workflow("run", config(SWEEP), "--keep", "--threads", threads, "--out", threads)
    assert results("1") == results("2") == results("7")
    assert kept_files("1") == kept_files("2") == kept_files("7")
    workflow("run", "config.yaml", "-o", "unkept")
    assert results("unkept") == results("1")

    last = rows("1")[-1]
    workflow("run", f"1/points/{last['point']}/config.yaml", "--keep", "--out", "alone")
    assert rows("alone") == [last]
    assert kept_files("alone").items() <= kept_files("1").items()
    workflow("run", "1/config.yaml", "--out", "again")
    assert results("again") == results("1")


def test_shared_work_is_done_once(workflow):
    workflow("run", config(SWEEP))
    timings = rows("results/picture", "timings.csv")
    assert sum(float(row["encode_s"]) > 0 for row in timings) == 1
    assert sum(float(row["channel_s"]) > 0 for row in timings) == len(timings) / 2


def shuffled_and_renamed(path):
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    records = [lines[at + 1 : at + 4] for at in range(0, len(lines), 4)]
    random.Random(1).shuffle(records)
    Path("other.fq").write_text("".join("@x\n" + "\n".join(record) + "\n" for record in records))
    return "other.fq"


@pytest.mark.parametrize("primers", ["truseq", "none"])
def test_replays_and_single_commands_give_the_same_results(workflow, primers):
    workflow("run", config(PICTURE), "--keep", "--primers", primers)
    (row,) = rows("results/picture")
    point = Path("results/picture/points") / row["point"]
    replays = [
        ("channel", lambda: point / "pool.fasta", []),
        ("select", lambda: shuffled_and_renamed(point / "reads.fastq.gz"), []),
        ("consensus", lambda: shuffled_and_renamed(point / "selected.fastq.gz"), ["reads"]),
        ("decode", lambda: point / "consensus.fastq", ["reads", "reads_selected"]),
    ]
    for number, (stage, file, unknown) in enumerate(replays, 2):
        workflow("run", point / "config.yaml", "--from", stage, "--replay", file())
        assert rows(f"results/picture-{number}") == [row | dict.fromkeys(unknown, "")]

    given = "sample:smooth"
    for command, name in [
        ("encode", "pool.fasta"),
        ("channel", "reads.fastq.gz"),
        ("select", "selected.fastq.gz"),
        ("consensus", "consensus.fastq"),
        ("decode", "decoded.png"),
    ]:
        status = 3 if command == "decode" and row["status"] != "exact" else 0
        workflow(command, given, "-o", name, "-c", point / "config.yaml", status=status)
        assert Path(name).read_bytes() == (point / name).read_bytes(), name
        given = name


def test_pairs_are_kept_and_replayed(workflow):
    workflow(
        "run",
        config(PICTURE),
        "--keep",
        "--set",
        "channel.sequencing={paired: true, read_length_nt: 150}",
    )
    (point,) = Path("results/picture/points").iterdir()
    files = ["--replay", point / "reads.fastq.gz", "--replay", point / "mates.fastq.gz"]
    workflow("run", point / "config.yaml", "--from", "select", *files)
    assert results("results/picture-2") == results("results/picture")


def test_until_keeps_the_files_so_far(workflow):
    workflow("run", config(SMALL), "--until", "channel")
    (row,) = rows("results/small")
    assert (row["status"], row["clusters"], row["note"]) == ("", "", "stopped after channel")
    assert {Path(name).name for name in kept_files("results/small")} == {
        "config.yaml",
        "pool.fasta",
        "reads.fastq.gz",
    }


def test_dry_run_lists_the_points_and_writes_nothing(workflow):
    listed = workflow("run", config(SWEEP), "--dry-run").out.splitlines()
    assert not Path("results").exists()
    workflow("run", "config.yaml")
    assert [line.split(",")[0] for line in listed[1:]] == [
        row["point"] for row in rows("results/picture")
    ]


def test_a_failing_point_is_a_row(workflow):
    os.mkdir("in [1]")
    workflow("encode", "sample:edges", "-o", "pool.fa")
    workflow("decode", "pool.fa", "-o", "in [1]/=good.png")
    Path("in [1]/cut.png").write_bytes(Path("in [1]/=good.png").read_bytes()[:500])
    Path("in [1]/notes.txt").write_text("no picture")
    sweep = config(PICTURE + "sweep: {channel.synthesis.dropout: [0, 1]}")
    workflow(
        "run",
        sweep,
        "--input",
        "in [1]",
        "--set",
        "channel.sequencing.depth=30",
        "--json",
        "run.json",
    )
    table = rows("results/picture")
    assert [row["input"] for row in table] == 2 * ["'=good.png"] + 2 * ["cut.png"]
    assert table[0]["psnr_y"]
    for row in table[1:]:
        assert (row["status"], row["psnr_y"]) == ("failed", "") and row["note"]
    assert json.loads(Path("run.json").read_text())["failed"] == 3
    assert "cut.png" in workflow("run", sweep, "--input", "in [1]/c*.png", status=1).err


def test_inputs_of_one_name_are_told_apart(workflow):
    for folder in "ab":
        os.mkdir(folder)
        Path(folder, "data.bin").write_text(folder)
    workflow("run", config(SMALL), "--input", "*/data.bin")
    assert [row["input"] for row in rows("results/small")] == ["a/data.bin", "b/data.bin"]


def test_paths_are_relative_to_their_file_and_encodings_do_not_matter(workflow):
    os.mkdir("study")
    Path("study/data.bin").write_text("stored")
    text = SMALL.replace("random:600", "data.bin")
    workflow("run", config(text, "study/plain.yaml"), "--out", "plain")
    for encoding in ["utf-8-sig", "utf-16"]:
        Path("study/saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        workflow("run", "study/saved.yaml", "--out", encoding)
        assert results(encoding) == results("plain")


def test_the_configuration_may_follow_c(workflow):
    workflow("run", "-c", config(SMALL))
    assert [row["status"] for row in rows("results/small")] == ["exact"]


def test_json_does_not_replace_the_facts_of_the_folder(workflow):
    run = ["run", config(SMALL), "--out", "out"]
    for name in ["run.json", "results.csv"]:
        assert "two outputs" in workflow(*run, "--json", f"out/{name}", status=2).err
    assert "folder" in workflow(*run, "--json", "absent/figures.json", status=1).err
    assert not Path("out/results.csv").exists()
    workflow(*run, "--json", "out/figures.json")
    assert json.loads(Path("out/figures.json").read_text())["format"] == 1


def test_a_channel_file_is_not_overwritten_and_holds_no_sweep(workflow):
    Path("pool.fa").write_text("ACGT" * 30)
    lab = config("channel: {preset: plain}\n", "lab.yaml")
    assert "overwrite" in workflow("channel", "pool.fa", "--preset", lab, "-o", lab, status=2).err
    config("sweep: {channel.noise_scale: [1, 2]}\n", lab)
    assert "no sweep" in workflow("channel", "pool.fa", "--preset", lab, "-o", "r", status=2).err
    config("# Nothing\n", lab)
    assert "is empty" in workflow("channel", "pool.fa", "--preset", lab, "-o", "r", status=2).err


def test_a_later_format_is_refused(workflow):
    later = config("format: 2\nnew_key: 1\n", "later.yaml")
    refusal = "format is 2, and this program reads format 1; use a newer release"
    assert refusal in workflow("run", later, status=2).err
    run = ["run", config(SMALL), "--out", "out"]
    assert refusal in workflow(*run, "--set", f"channel.preset={later}", status=2).err
    workflow(*run)
    facts = Path("out/run.json")
    facts.write_text(json.dumps(json.loads(facts.read_text()) | {"format": 2}))
    assert refusal in workflow("report", "out", status=1).err
    Path("out/results.csv").rename("out/journal")
    journal = Path("out/journal").read_bytes()
    assert "holds other results" in workflow(*run, status=2).err
    assert Path("out/journal").read_bytes() == journal


def test_a_missing_vmaf_model_is_logged_once_and_noted_in_no_row(workflow):
    clean = ["--set", "channel.preset=none", "--set", "trials=2", "--set", "metrics=vmaf"]
    done = workflow("run", config(PICTURE), *clean, "--set", "vmaf_model=absent.json")
    assert done.err.count("vmaf is left empty") == 1
    assert [(row["vmaf"], row["note"]) for row in rows("results/picture")] == 2 * [("", "")]


def test_a_replay_says_when_it_finds_another_codec(workflow):
    workflow("encode", "random:600", "--codec", "goldman", "-o", "pool.fa")
    replay = ["run", config("name: lab"), "--from", "consensus", "--replay", "pool.fa"]
    workflow(*replay)
    (row,) = rows("results/lab")
    assert (row["status"], row["note"]) == ("exact", "decoded as goldman")
    # Naming even the default codec lets the consensus rely on it, so that is another run.
    workflow(*replay, "--set", "codec.name=jpegdna")
    assert sorted(os.listdir("results")) == ["lab", "lab-2"]
    workflow(*replay, "--input", "random:600", "--set", "sweep.codec.name=[goldman, paircode]")
    assert ["decoded as goldman" in row["note"] for row in rows("results/lab-3")] == [False, True]


def test_placements_on_standard_output_are_not_mixed_with_text(workflow):
    workflow("encode", "random:100", "--codec", "goldman", "-o", "pool.fa")
    done = workflow("profile", "pool.fa", "--pool", "pool.fa", "--placements", "-")
    assert {line.count(",") for line in done.out.splitlines()} == {5}
    assert "match a design" in done.err


@pytest.mark.parametrize("codec, fitting", [("jpegdna", "out.png"), ("paircode", "out.jpg")])
def test_decode_warns_of_a_misleading_suffix(workflow, codec, fitting):
    workflow("encode", "sample:smooth", "--codec", codec, "-o", "pool.fa")
    assert "suffix" in workflow("decode", "pool.fa", "-o", "out.avif").err
    assert "suffix" not in workflow("decode", "pool.fa", "-o", fitting).err


def test_inputs_as_a_shell_or_a_user_writes_them(workflow, tmp_path):
    def listed(*arguments):
        done = workflow(
            "run", *arguments, "--dry-run", env=os.environ | {"HOME": str(tmp_path / "f")}
        )
        return [line.split(",")[2] for line in done.out.splitlines()[1:]], done.err

    os.mkdir("f")
    for name in ["a.png", "b.png", "c.tiff"]:
        Path("f", name).write_text(name)
    assert listed(config(SMALL), "--input", "f/a.png", "f/b.png")[0] == ["a.png", "b.png"]
    assert listed("--input", "f/a.png", "config.yaml")[0] == ["a.png"]
    named = "inputs=[~/b.png, Sample:Smooth]"
    assert listed("config.yaml", "--set", named)[0] == ["b.png", "sample:smooth"]
    inputs, log = listed(config("experiments: {one: , two: }"), "--input", "f")
    assert inputs == 2 * ["a.png", "b.png"] and log.count("c.tiff: passed over") == 1


def test_a_bad_name_for_json_is_known_before_the_work(workflow):
    workflow("encode", "random:9", "--codec", "goldman", "-o", "p", "--json", "no/x", status=1)
    assert os.listdir() == []


def test_a_folder_of_pairs_gets_a_warning(workflow):
    os.mkdir("lane")
    for mate in "12":
        Path(f"lane/s_R{mate}_001.fa").write_text(">r\n" + "ACGT" * 50)
    assert "look like a pair" in workflow("select", "lane", "-o", "out").err
    assert "look like" not in workflow("select", *Path("lane").iterdir(), "-o", "out").err


def test_select_checks_the_codec_that_it_tests_against(workflow):
    code = ["--codec", "external", "--set", "selector.check_code=true"]
    done = workflow("select", "-", "-o", "out", *code, stdin=b"ACGT" * 50, status=2)
    assert "codec.external.encode" in done.err


def test_options_of_another_codec_get_a_warning(workflow):
    encode = ["encode", "random:9", "--codec", "goldman", "-o", "pool.fa"]
    assert workflow(*encode, "--source", "avif", "--bits-per-nt", 1).err.count("no effect") == 2
    assert "no effect" not in workflow(*encode, "--source", "raw").err


def test_a_name_stays_text_in_the_list_of_clusters(workflow):
    reads = (">=1+1\n" + "ACGGT" * 20).encode()
    done = workflow("consensus", "-", "-o", "out", "--clusters", "-", stdin=reads)
    assert done.out == "'=1+1\tc1\n"


def test_a_slow_single_command_shows_that_it_goes_on(workflow, program):
    slow = ["--codec", "external", "--set", "codec.external={encode: [sleep, 20], decode: [cat]}"]
    ours, theirs = pty.openpty()
    with subprocess.Popen([program, "encode", "random:1", "-o", "p", *slow], stderr=theirs) as run:
        os.close(theirs)
        shown = os.read(ours, 4096)
        run.terminate()
    assert b"encoding for" in shown


def test_a_name_stays_inside_results(workflow):
    workflow("run", config(SMALL), "--set", "name=../up")
    assert os.listdir("results") == ["_.._up"]


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["--set", "channel.noise=2"], 2, "did you mean channel.noise_scale?"),
        (["--set", "trials"], 2, "KEY=VALUE"),
        (["--worst", "1"], 2, "an option of other commands"),
        (["--kep"], 2, "did you mean --keep?"),
        (["--from", "select"], 2, "--from and --replay"),
        (["--from", "decode", "--replay", "x", "--until", "select"], 2, "--until"),
        (["--from", "select", "--replay", "absent.fq"], 1, "absent.fq"),
        (["--input", "absent.png"], 1, "absent.png"),
        (["--experiment", "other"], 2, "no experiment other"),
        (["--out", "config.yaml/below"], 1, "cannot make this folder"),
        (["--out", "."], 2, "holds other results"),
        (["--json", "config.yaml"], 2, "config.yaml"),
        (["--set", "consensus.model=absent.json"], 1, "absent.json"),
        (["--set", "consensus.model=config.yaml"], 1, "not JSON"),
        (["--set", "sweep.consensus.save_model=[null, m.json]"], 2, "written by every point"),
        (["--set", "experiments=1"], 2, "is a section"),
        (["-c", "other.yaml"], 2, "one argument too many"),
    ],
)
def test_bad_usage_gives_one_message_and_no_work(workflow, arguments, status, message):
    done = workflow("run", config(SMALL), *arguments, status=status)
    assert message in done.err and len(done.err.splitlines()) == 1
    assert os.listdir() == ["config.yaml"] and Path("config.yaml").read_text() == SMALL


@pytest.mark.parametrize(
    "text",
    ["[" * 500_000, "a: " + "x" * 5_000_000, "trials: 1e7\nsweep: {seed: {from: 1, to: 1e9}}"],
    ids=["deep", "long", "many"],
)
def test_limits_refuse_under_a_cap_on_memory_and_time(program, tmp_path, text):
    (tmp_path / "big.yaml").write_text(text)
    command = [
        "prlimit",
        "--data=400000000",
        "--cpu=5",
        program,
        "run",
        "big.yaml",
        "--threads",
        "1",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "big.yaml" in done.stderr


def test_progress_is_redrawn_only_on_a_terminal(workflow, program):
    many = ["run", config(SMALL), "--set", "trials=500"]
    assert "\r" not in workflow(*many, "--set", "trials=2").err
    ours, theirs = pty.openpty()
    with subprocess.Popen([program, *many, "--set", "trials=100000"], stderr=theirs) as run:
        os.close(theirs)
        shown = b""
        while not re.search(rb"about .* left", shown):
            shown += os.read(ours, 4096)
        run.terminate()
    assert b"\r\x1b[K" in shown


def test_threads_follow_the_processors_granted(workflow):
    one = {min(os.sched_getaffinity(0))}
    assert (
        "on 1 thread,"
        in workflow("run", config(SMALL), preexec_fn=lambda: os.sched_setaffinity(0, one)).err
    )


def test_photographs(workflow, data):
    os.mkdir("photos")
    shutil.copy(min((data / "kodak").glob("*.png")), "photos")
    workflow("run", config(PICTURE), "--input", "photos", "--set", "channel.preset=none")
    (row,) = rows("results/picture")
    assert row["status"] == "exact" and float(row["psnr_y"]) > 20
