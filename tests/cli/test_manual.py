"""The manual's commands work, its links lead somewhere, and its table of keys is current."""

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


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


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
