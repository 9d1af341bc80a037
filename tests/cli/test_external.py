"""The codec that runs a user's own programs."""

import csv
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

# Leaves a grandchild behind, and says which.
SLEEPER = ["sh", "-c", "sleep 30 & echo $! > pid.new; mv pid.new pid; wait"]


def commands(encode=("true",), decode=("true",)):
    return [
        *("--codec", "external"),
        *("--set", f"codec.external.encode={json.dumps(encode)}"),
        *("--set", f"codec.external.decode={json.dumps(decode)}"),
    ]


def eventually(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def sleeper_is_gone():
    stat = Path("/proc", Path("pid").read_text().strip(), "stat")
    try:
        return stat.read_text().split()[2] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_the_example_runs_from_any_folder_and_again_from_a_kept_point(workflow, root):
    config = root / "configs/examples/external.yaml"
    options = ["--set", "channel.preset=none", "--primers", "truseq", "--threads", 3]
    workflow("run", config, "--out", "out", "--keep", *options)
    with open("out/results.csv") as results:
        rows = [row for row in csv.DictReader(results) if row["codec"] == "external"]
    assert [row["status"] for row in rows] == ["exact"] * 3
    assert all(float(row["nt_per_pixel"]) <= float(row["codec.rate_nt_per_pixel"]) for row in rows)
    assert 20 < float(rows[0]["psnr_y"]) < float(rows[2]["psnr_y"])

    point = Path("out/points", rows[0]["point"])
    workflow("decode", point / "pool.fasta", "-c", point / "config.yaml", "-o", "again.png")
    assert Path("again.png").read_bytes() == (point / "decoded.png").read_bytes()


def test_a_failure_is_a_row_with_its_message(workflow):
    Path("run.yaml").write_text(
        "inputs: [sample:edges]\nmetrics: [psnr_y]\nchannel: {preset: none}\n"
        "codec: {external: {encode: [cat, {output}], decode: [cat]}}\n"
        "sweep: {codec.name: [external, paircode]}\n"
    )
    workflow("run", "run.yaml", "--out", "out")
    with open("out/results.csv") as results:
        failed, fine = csv.DictReader(results)
    assert (failed["status"], fine["status"]) == ("failed", "exact")
    assert "exited with status 1: cat: pool.fasta" in failed["note"]


def test_arguments_reach_the_program_as_they_are_and_files_are_removed(workflow):
    script = 'printf "%s\\n" "$@" > seen; echo ACGT > "$0"'
    words = ["$(touch x); *", "{id}-{length_nt}", "{{id}}", "{a: 1}", "{rate}"]
    options = [*commands(["sh", "-c", script, "{output}", *words]), "--id", 3, "--rate", 2]
    Path("tmp").mkdir()
    environment = os.environ | {"TMPDIR": "tmp"}
    options += ["--primers", "truseq", "--length", 164]
    done = workflow("encode", "random:1", "-o", "pool", *options, env=environment)
    seen = Path("seen").read_text().splitlines()
    assert seen == ["$(touch x); *", "3-123", "{id}", "{a: 1}", "1.5"]
    assert "TCCGATCTACGTAGATCGG" in Path("pool").read_text()
    assert "do not have the 123 nt" in done.err
    assert not list(Path("tmp").iterdir())


@pytest.mark.parametrize(
    ("encode", "status", "message"),
    [
        ([], 2, "needs codec.external.encode"),
        (["true", "{ouput}"], 2, "unknown placeholder {ouput}"),
        (["true", "{quality}"], 2, "codec.quality is not set"),
        (["./absent"], 1, "could not be started"),
        (["true"], 1, "no usable strands"),
        (["sh", "-c", "echo ACGU > $0", "{output}"], 1, "no usable strands"),
        (["sh", "-c", "seq 100000; exit 4"], 1, "status 4: 100000"),
    ],
)
def test_a_bad_encoder_is_named(workflow, encode, status, message):
    done = workflow("encode", "random:1", "-o", "pool", *commands(encode), status=status)
    assert message in done.err


def test_status_3_of_a_decoder_means_damaged(workflow):
    decode = ["sh", "-c", "cp $0 $1; echo one lost; exit 3", "{input}", "{output}"]
    done = workflow("decode", "-", "-o", "-", *commands(decode=decode), stdin=b"ACGT\n", status=3)
    assert done.out == ">c1 reads=1 confidence=1.0000\nACGT\n"
    assert "one lost" in done.err


def test_the_time_limit_ends_the_whole_group(workflow):
    options = [*commands(SLEEPER), "--set", "codec.external.timeout_s=1"]
    done = workflow("encode", "random:1", "-o", "pool", *options, status=1, timeout=20)
    assert "time limit of 1 s" in done.err
    eventually(sleeper_is_gone)


@pytest.mark.usefixtures("workflow")
def test_an_interruption_ends_the_whole_group(program, tmp_path):
    command = [program, "encode", "random:1", "-o", "pool", *commands(SLEEPER)]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        eventually(Path("pid").exists)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    eventually(sleeper_is_gone)


@pytest.mark.usefixtures("workflow")
def test_an_interruption_removes_the_folder_and_follows_no_link_in_it(program):
    Path("tmp").mkdir()
    Path("mine").mkdir()
    Path("mine/file").touch()
    script = """
        mkdir -p "$0.d/deep"; ln -s "$PWD/mine" "$0.d/link"
        for n in $(seq 100); do : > "$0.d/deep/$n"; done
        : > ready; sleep 30"""
    encoder = commands(["sh", "-c", script, "{input}"])
    command = [program, "encode", "random:1", "-o", "pool", *encoder]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": "tmp"}) as process:
        eventually(Path("ready").exists)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert not list(Path("tmp").iterdir())
    assert Path("mine/file").exists()
