"""The manual's commands work as shown, and the links, files, keys and options it names exist."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page_name(page):
    return str(page.relative_to(ROOT))


def shell_blocks(page):
    return re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def wording(text):
    """The lines without their figures, which other versions of the picture libraries may change."""
    return {" ".join(re.sub(r"\d[\d.]*", "#", line).split()) for line in text.splitlines()} - {""}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if shell_blocks(page)], ids=page_name)
def test_commands_run(page, program, tmp_path):
    for folder in ["configs", "scripts"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    done = subprocess.run(
        ["bash", "-euxo", "pipefail", "-c", "".join(shell_blocks(page))],
        cwd=tmp_path,
        env=os.environ | {"PATH": f"{Path(program).parent}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-2000:]
    shown = "".join(re.findall(r"^```text\n(.*?)^```", page.read_text(), re.M | re.S))
    missing = wording(shown) - wording(done.stdout + done.stderr)
    assert [line for line in missing if not line.startswith("vmaf ")] == []  # It needs its model.


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_to_files_and_headings(page):
    text = re.sub(r"`[^`]*`", "", prose(page))
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not heading or heading in anchors(target), f"{path}#{heading}"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_named_files_exist(page):
    folders = "core|codec|channel|selector|consensus|metrics|workflow|configs|scripts|tests|docs"
    paths = re.findall(rf"`((?:{folders})/[a-z_/-]*(?:\.[a-z]+)?)`", prose(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_named_keys_exist(workflow):
    keys = re.findall(r"^\| `(\S+)`", workflow("manual", "keys").out, re.M)
    sections = "|".join({key.split(".")[0] for key in keys if "." in key})
    for page in PAGES:
        for name in re.findall(rf"`((?:{sections})\.[a-z_.]+)[`:]", prose(page)):
            is_file = name.endswith((".fastq", ".gz", ".hpp"))
            assert is_file or any(f"{key}.".startswith(f"{name}.") for key in keys), page


def test_commands_that_are_shown_but_not_run_have_their_options(workflow):
    for page in PAGES:
        for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
            for command, rest in re.findall(r"\bworkflow ([a-z]+) ([^#\n]*)", block):
                known = workflow(command, "--help").out.split()
                assert set(re.findall(r"--[a-z-]+", rest)) <= set(known), (page, rest)


def test_every_page_is_linked():
    index = (ROOT / "README.md").read_text() + (ROOT / "docs/benchmarks.md").read_text()
    assert [page for page in PAGES[1:] if f"{page.parent.name}/{page.name}" not in index] == []


def test_table_of_keys_is_current(workflow):
    written = workflow("manual", "keys").out
    assert (ROOT / "docs/keys.md").read_text() == written, (
        "run: workflow manual keys -o docs/keys.md"
    )


def test_every_help_has_an_example(workflow):
    for line in workflow("--help").out.split("Commands:\n")[1].split("\n\n")[0].splitlines():
        name = line.split()[0]
        assert f"workflow {name} " in workflow(name, "--help").out.split("Example:\n")[1]
