"""`workflow threshold`, on edges that arithmetic gives."""

import json

import pytest
from runs import PICTURE, SMALL, config, rows

CLEAN = SMALL.replace("error_rate: 2%", "error_rate: 0").replace("depth: 6", "depth: 1")


def answers(workflow, *arguments):
    return json.loads(workflow("threshold", *arguments, "--json", "-").out)["thresholds"]


def test_dropout_edge_of_a_codec_that_needs_every_strand(workflow):
    sweep = config(CLEAN + "sweep: {strand.length_nt: [100, 300]}")
    workflow("run", sweep)
    question = [
        sweep,
        "--vary",
        "channel.synthesis.dropout",
        "--between",
        "0.1%",
        "50%",
        "--success",
        "50%",
    ]
    found = answers(workflow, *question)
    assert found == answers(workflow, *question, "--threads", 1)
    for answer, row in zip(found, rows("results/small"), strict=True):
        assert answer["swept"] == {"strand.length_nt": int(row["strand.length_nt"])}
        assert answer["verdict"] == "holds_below"
        assert answer["interval_low"] < answer["threshold"] < answer["interval_high"]
        assert answer["threshold"] == pytest.approx(1 - 0.5 ** (1 / int(row["strands"])), rel=0.4)


def test_edges_outside_the_range(workflow):
    dropout = [config(CLEAN), "--vary", "channel.synthesis.dropout", "--between"]
    (answer,) = answers(workflow, *dropout, 0.8, 0.9)
    assert (answer["verdict"], answer["threshold"]) == ("holds_nowhere", None)
    assert "outside the range: holds everywhere" in workflow("threshold", *dropout, 0, 1e-9).out


def test_a_quality_to_reach(workflow):
    clean = [config(PICTURE), "--set", "channel={preset: none, sequencing: {depth: 1}}"]
    workflow("run", *clean, "--set", "codec.rate_nt_per_pixel=0.4")
    quality = rows("results/picture")[0]["psnr_y"]
    search = ["--vary", "codec.rate_nt_per_pixel", "--between", 0.2, 0.8, "--trials", 40]
    workflow("threshold", *clean, *search, "--reach", f"psnr_y={quality}", "-o", "edges.csv")
    (answer,) = rows(".", "edges.csv")
    assert answer["verdict"] == "holds_above"
    assert float(answer["threshold"]) == pytest.approx(0.4, abs=0.03)


def test_a_damaged_vmaf_model_is_no_failure_to_reach(workflow):
    model = ["--set", f"vmaf_model={config('{}', 'model.json')}", "--reach", "vmaf=50"]
    question = ["--vary", "channel.noise_scale", "--between", 0, 1, "--trials", 16]
    assert "model.json" in workflow("threshold", config(PICTURE), *model, *question, status=1).err


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["codec.name", "--between", 1, 2], "no number"),
        (["channel.noise_scale", "--between", 2, 1], "smaller value first"),
        (["channel.error_rate", "--between", 0, 20], "for 20% write"),
        (["channel.noise_scale", "--between", 1, 2, "--reach", "psnr=3"], "psnr_y"),
    ],
)
def test_bad_questions(workflow, arguments, message):
    assert message in workflow("threshold", config(SMALL), "--vary", *arguments, status=2).err
