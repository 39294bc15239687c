"""The docs' commands run as written and print what is shown, and the links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from grids import ROOT
from shown_output import first_missing_line

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("formats/*.md"))]


def name_of(page):
    return page.stem


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def steps_of(page):
    """Each sh block of a page, with the output block after it. CI itself runs the scripts/."""
    steps = []
    for language, text in re.findall(r"^```(sh|output)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "sh":
            steps.append([re.sub(r"^scripts/.*\n", "", text, flags=re.M), ""])
        else:
            steps[-1][1] += text
    return [step for step in steps if step[0]]


@pytest.mark.parametrize("page", [page for page in PAGES if steps_of(page)], ids=name_of)
@pytest.mark.slow
def test_the_commands_run_and_print_what_is_shown(installed, tmp_path, page):
    path = [installed / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    env = {**os.environ, "PATH": os.pathsep.join(map(str, path))}
    steps = steps_of(page)
    mark = "=== the end of a block"
    script = "".join(f"{commands}\necho '{mark}'\n" for commands, _ in steps)
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", "trap 'echo FAILED: $BASH_COMMAND' ERR\n" + script],
        cwd=tmp_path,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert result.returncode == 0, result.stdout[-4000:]
    assert page.stem != "tutorial" or "warning" not in result.stdout
    for (commands, shown), printed in zip(steps, result.stdout.split(mark), strict=False):
        missing = first_missing_line(shown, printed)
        assert missing is None, f"{commands}\nprinted\n{printed[-3000:]}"


def test_output_is_compared_to_the_digits_shown():
    printed = "born  0.24012 pb\nfull  2.0065e-01 pb (ZH)\n"
    assert first_missing_line("born 0.2401 pb\nfull 2.01e-1 ... (ZH)", printed) is None
    for wrong in ("born 0.2402 pb", "born 0.2401 fb", "born -0.24 pb", "full ...\nborn ..."):
        assert first_missing_line(wrong, printed) is not None


def test_ci_runs_the_scripts_that_the_pages_show():
    shown = re.findall(r"^scripts/\S+", "".join(sum((blocks(p, "sh") for p in PAGES), [])), re.M)
    assert {"scripts/run", "scripts/test"} <= set(shown)
    assert all(f"step {script}" in (ROOT / ".ci/run").read_text() for script in shown)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []
