"""The docs' examples run as written, and the reference is up to date. `make docs` checks the links."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import environment
from docs import generate
from engines.catalog import CATALOG

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"], "r": ["Rscript", "-"]}


def examples(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL))


def has_r():
    return (
        shutil.which("Rscript")
        and not subprocess.run(["Rscript", "-e", "library(httr2); library(jsonlite)"]).returncode
    )


@pytest.mark.parametrize(
    ("page", "language"),
    [(page, language) for page in PAGES for language in RUNNERS if examples(page, language)],
    ids=lambda value: getattr(value, "stem", value),
)
def test_examples_run(page, language, api, tmp_path):
    if language == "r" and not has_r():
        pytest.skip("R with httr2 is not installed")
    script = examples(page, language).replace("http://127.0.0.1:8000", str(api.base_url))
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "no_proxy": "*"}
    command, stdin = (RUNNERS[language], script) if language == "r" else ([*RUNNERS[language], script], "")
    done = subprocess.run(command, input=stdin, cwd=tmp_path, env=environment() | path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "urn:reefcast:problem" not in done.stdout


def test_every_process_answers_a_question():
    page = (ROOT / "docs" / "questions.md").read_text()
    assert [process_id for process_id in CATALOG if f"[`{process_id}`]" not in page] == []


def test_the_reference_is_what_make_reference_writes():
    assert {path.name: path.read_text() for path in generate.FOLDER.iterdir()} == generate.pages()


def test_the_count_of_published_figures_is_that_of_their_table():
    page = (ROOT / "docs" / "published-figures.md").read_text()
    matches, misses, solved = (page.count(f"| {verdict} |") for verdict in ("Match", "**Miss**", "No test"))
    for text in (page, (ROOT / "README.md").read_text()):
        said = f"{matches} match, {misses} do not, and {solved} are no test"
        assert said in " ".join(text.split())
