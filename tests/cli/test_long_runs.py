"""Resuming, locking, shards, Snakemake and the Slurm script."""

import os
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from runs import SMALL, config, kept_files, results, rows

LONG = SMALL + "trials: 100\nconsensus: {method: vote}\nsweep: {channel.error_rate: [1%, 3%]}\n"
SHORT = (
    SMALL
    + "trials: 5\nsweep: {channel.error_rate: [1%, 8%], channel.synthesis.dropout: [0, 10%]}\n"
)


def stopped_half_way(program):
    """A run of config.yaml that is paused after its first points."""
    run = subprocess.Popen(
        [program, "run", "config.yaml", "-q", "--threads", "1"], stderr=subprocess.DEVNULL
    )
    journal = Path("results/small/journal")
    while not (journal.exists() and journal.stat().st_size > 2000):
        assert run.poll() is None
        time.sleep(0.002)
    run.send_signal(signal.SIGSTOP)
    return run


@pytest.mark.parametrize("how, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_ended_run_goes_on(workflow, program, how, status):
    workflow("run", config(LONG), "--out", "whole")
    run = stopped_half_way(program)
    try:
        assert "another run is writing" in workflow("run", "config.yaml", status=1).err
    finally:
        run.send_signal(how)
        run.send_signal(signal.SIGCONT)
    assert run.wait() == status
    assert not Path("results/small/results.csv").exists()
    assert "not finished" in workflow("report", "results/small", status=1).err
    assert "Going on after" in workflow("run", "config.yaml").err
    assert results("results/small") == results("whole")


def test_a_full_disk_loses_no_finished_point(workflow):
    workflow("run", config(LONG), "--out", "whole")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))  # noqa: E731
    assert "journal" in workflow("run", "config.yaml", status=1, preexec_fn=limit).err
    assert "Going on after" in workflow("run", "config.yaml").err
    assert results("results/small") == results("whole")


def test_other_results_are_never_overwritten(workflow):
    Path("data.bin").write_text("first")
    run = ["run", config(SMALL), "--input", "data.bin"]
    workflow(*run)
    first = results("results/small")
    assert "already" in workflow(*run).err
    workflow(*run, "--seed", 2)
    Path("data.bin").write_text("other")
    workflow(*run)
    assert sorted(os.listdir("results")) == ["small", "small-2", "small-3"]
    assert "holds other results" in workflow(*run, "--out", "results/small", status=2).err
    assert results("results/small") == first


def test_an_edited_script_of_an_external_codec_makes_a_new_run(workflow):
    external = "{name: external, external: {encode: [sh, mine.sh, '{output}'], decode: [cat]}}"
    run = ["run", config(SMALL.replace("{name: goldman}", external)), "--until", "encode"]
    for strands in [1, 1, 2]:
        Path("mine.sh").write_text(strands * f"echo {'ACGT' * 30} >> $1\n")
        workflow(*run)
    assert [rows(folder)[0]["strands"] for folder in sorted(Path("results").iterdir())] == [
        "1",
        "2",
    ]


def test_an_edited_parent_of_a_swept_channel_file_makes_a_new_run(workflow):
    config("channel: {preset: parent.yaml}", "child.yaml")
    sweep = "inputs: random:100\ncodec.name: goldman\nsweep: {channel.preset: [none, child.yaml]}"
    for reads in [5, 7]:
        config(f"channel.sequencing.reads: {reads}", "parent.yaml")
        workflow("run", config(sweep))
    assert [rows(folder)[1]["reads"] for folder in sorted(Path("results").iterdir())] == ["5", "7"]


def test_an_edited_shard_is_refused_and_spoils_no_later_merge(workflow):
    workflow("run", config(SHORT), "--out", "whole")
    for shard in "12":
        workflow("run", "config.yaml", "--shard", f"{shard}/2", "--out", shard)
    table = Path("2/results.csv")
    header, *lines = table.read_text().splitlines(keepends=True)
    for edited in [lines[1:], lines[::-1], [*lines, lines[0]]]:
        table.write_text("".join([header, *edited]))
        assert "run this shard again" in workflow("report", 1, 2, "--out", "merged", status=1).err
    table.write_text("".join([header, *lines]))
    workflow("report", 1, 2, "--out", "merged")
    assert results("merged") == results("whole")


def test_swept_values_that_resolve_alike_keep_their_rows(workflow):
    twice = "channel.synthesis.dropout: 50%\nsweep: {channel.synthesis.deletion: [null, 0]}"
    workflow("run", config(SMALL + twice), "--out", "whole")
    assert len({row["point"] for row in rows("whole")}) == 1
    workflow("report", "whole", "--out", "copy")
    for name in ["results.csv", "counts.csv"]:
        assert len(rows("whole", name)) == 2 and rows("copy", name) == rows("whole", name)


def test_shards_merge_into_the_bytes_of_one_run(workflow):
    workflow("run", config(SHORT), "--keep", "--out", "whole")
    for shard in "123":
        workflow("run", "config.yaml", "--keep", "--shard", f"{shard}/3", "--out", shard)
    assert sorted(len(rows(shard)) for shard in "123") == [6, 7, 7]
    assert "2/3" in workflow("report", 3, 1, "--out", "merged", status=1).err
    assert "twice" in workflow("report", 3, 1, 1, "--out", "merged", status=1).err
    workflow("run", "config.yaml", "--keep", "--shard", "2/3", "--seed", 9, "--out", "foreign")
    assert "same run" in workflow("report", 3, 1, "foreign", "--out", "merged", status=1).err
    assert not Path("merged").exists()

    workflow("report", 3, 1, 2, "--out", "merged")
    for name in ["results.csv", "counts.csv", "config.yaml"]:
        assert Path("merged", name).read_bytes() == Path("whole", name).read_bytes()
    assert kept_files("merged") == kept_files("whole")
    assert Path("merged/report.html").exists()


def test_more_shards_than_points(workflow):
    for shard in "12":
        workflow("run", config(SMALL), "--shard", f"{shard}/2")
    workflow("report", *Path("results").iterdir())
    assert len(rows("results/small")) == 1


def test_snakemake_retries_a_shard_and_merges(workflow, program, root):
    snakemake = os.environ.get("JDNA_SNAKEMAKE") or shutil.which("snakemake")
    if not snakemake:
        pytest.skip("snakemake is not installed")
    workflow("run", config(SHORT, "my study.yaml"), "--seed", 4, "--out", "whole")
    Path("flaky").write_text(
        f'#!/bin/sh\ncase "$*" in *2/3*) mkdir failed-once && exit 1;; esac\n'
        f'exec "{program}" "$@"\n'
    )
    Path("flaky").chmod(0o755)
    settings = ["config=my study.yaml", "shards=3", "program=./flaky", "arguments=--seed 4"]
    subprocess.run(
        [snakemake, "-s", root / "scripts/Snakefile", "--cores", "2", "--config", *settings],
        check=True,
    )
    assert Path("failed-once").exists()
    assert results("results/my study") == results("whole")


def test_slurm_script_with_a_stand_in_for_sbatch(workflow, program, root, tmp_path):
    workflow("run", config(SHORT, "it's.yaml"), "--set", "name=a b", "--out", "whole")
    Path("sbatch").write_text(
        "#!/bin/bash\njob=$(cat); [[ $* =~ --array=1-([0-9]+) ]]\n"
        'for task in $(seq "${BASH_REMATCH[1]:-1}"); do\n'
        'SLURM_ARRAY_TASK_ID=$task bash -c "$job" >&2; done; echo 7\n'
    )
    Path("sbatch").chmod(0o755)
    environment = os.environ | {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "JDNA_WORKFLOW": program,
    }
    command = [root / "scripts/slurm-array", "it's.yaml", "3", "my out", "--set", "name=a b"]
    subprocess.run(command, env=environment, check=True)
    assert results("my out") == results("whole")
