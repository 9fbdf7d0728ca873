import os
from pathlib import Path

import pytest

from running_samples import write
from stepcheck.running.config import configure
from stepcheck.running.inputs import find_inputs


def found(*paths, **options):
    return find_inputs(configure([Path(path) for path in paths], **options))


def names(*paths):
    return [each.shown for each in found(*paths).inputs]


def touch(*files):
    write(dict.fromkeys(files, ""))


def test_a_folder_gives_its_documents_in_natural_order():
    touch("ch10.tex", "ch2.TEX", "a/b.ipynb", "data.csv", "log.txt", ".hidden/a.md", "node_modules/a.md")
    touch("env/pyvenv.cfg", "env/a.md")
    write({"report.md": "<!-- Written by stepcheck -->"})
    assert names(".") == ["a/b.ipynb", "ch2.TEX", "ch10.tex"]


def test_a_file_is_listed_once_however_it_is_spelt(tmp_path):
    touch("a/b.md")
    Path("link.md").symlink_to("a/b.md")
    assert names(tmp_path / "a/b.md", "./a/../a", "link.md") == ["a/b.md"]


@pytest.mark.parametrize(
    ("text", "taken"),
    [
        ("import stepcheck", True),
        ("import os, stepcheck.theory as t", True),
        ("def f():\n    from stepcheck import derivation", True),
        ("from stepcheck import derivation\ndef broken(:", True),
        ('"""\nimport stepcheck\n"""', False),
        ("# import stepcheck", False),
        ("import stepchecker", False),
        ("from .stepcheck import x", False),
    ],
)
def test_python_in_a_folder_is_taken_only_if_it_imports_stepcheck(text, taken):
    write({"a.py": text})
    assert (names("."), names("a.py")) == (["a.py"] * taken, ["a.py"])


def test_gitignore_is_respected_above_and_below():
    write({".git/info/exclude": "mine.md", ".gitignore": "build/\n/top.md\n*.gen.md\n!\n"})
    write({"a/.gitignore": "!keep.gen.md\r\nlocal.md\r\n"})
    touch(
        "top.md",
        "local.md",
        "build/x.md",
        "a/top.md",
        "a/local.md",
        "a/x.gen.md",
        "a/keep.gen.md",
        "a/mine.md",
    )
    assert names(".") == ["a/keep.gen.md", "a/top.md", "local.md"]
    assert names("a") == ["a/keep.gen.md", "a/top.md"]


def test_what_is_named_is_checked_even_if_ignored():
    write({".gitignore": "build/", "stepcheck.toml": 'exclude = ["draft-*", "/a/old"]'})
    touch("build/x.md", "a/draft-1.md", "a/old/x.md", "a/x.md")
    assert names(".") == names("a") == ["a/x.md"]
    assert names("build", "a/draft-1.md", "a/old") == ["build/x.md", "a/draft-1.md", "a/old/x.md"]


def test_links_to_folders_are_not_followed_and_that_is_said():
    touch("a/x.md", "b/y.md")
    os.symlink("../b", "a/out")
    os.symlink(".", "a/loop")
    result = found("a")
    assert ([each.shown for each in result.inputs], [n.file for n in result.notices]) == (
        ["a/x.md"],
        ["a/out"],
    )


def test_a_folder_with_nothing_to_check_is_an_error():
    assert "no document" in found(".").errors[0].text


def test_the_catalogue_has_the_same_names_from_any_folder():
    shown = [each.shown for each in found(builtin=True).inputs]
    assert len(shown) > 5
    assert all(name.startswith("derivations/") and name.endswith(".py") for name in shown)
