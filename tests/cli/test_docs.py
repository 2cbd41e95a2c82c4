"""What the manual shows really runs."""

import re
import shlex

import pytest

import tuimodem
from tests.support.programs import ROOT
from tuimodem.cli.parser import parse

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_examples(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/api.md").read_text()
    examples = re.findall(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) == page.count("```python") > 0
    for code, printed in examples:
        exec(code, {})
        assert capsys.readouterr().out.strip() == printed.strip()
    assert all(f"`{name}" in page for name in tuimodem.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_lead_somewhere(page):
    text = page.read_text()
    for block in re.findall(r"```(?:sh|console)?\n(.*?)```", text, re.DOTALL):
        for words in re.findall(
            r"(?m)(?:^|\| |\$ )tuimodem ([^|<>#\n]*)", block.replace("\\\n", "")
        ):
            assert parse(shlex.split(words)).module
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("sample", sorted((ROOT / "samples").glob("*.flac")), ids=lambda p: p.stem)
def test_the_samples_are_recognised_and_copied(sample):
    copy = list(tuimodem.decode_file(sample))
    assert {event.mode for event in copy} == {sample.stem}
    assert sample.with_suffix(".txt").read_text().split() == "".join(e.text for e in copy).split()
