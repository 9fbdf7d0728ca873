import os
from pathlib import Path

import pytest

from running_samples import write
from stepcheck.errors import InputError
from stepcheck.running.config import configure

ALL = """paths = ["notes"]
exclude = ["old/"]
macros = "defs.sty"
assume = ["K > 0"]
baseline = "known.json"
timeout = 2.5
jobs = 3
seed = 7
strict = true
cache = false
"""


@pytest.mark.parametrize(
    ("name", "head"),
    [
        ("stepcheck.toml", ""),
        ("stepcheck.toml", "[tool.stepcheck]\n"),
        ("pyproject.toml", "[tool.stepcheck]\n"),
    ],
)
def test_every_key_is_read_and_paths_start_at_the_file(name, head, tmp_path, monkeypatch):
    write({name: head + ALL, "deep/er/x": ""})
    monkeypatch.chdir("deep/er")
    o = configure()
    assert (o.paths, o.macros) == ((tmp_path / "notes",), (tmp_path / "defs.sty",))
    assert (o.baseline, o.exclude, o.assume) == (tmp_path / "known.json", ("old/",), ("K > 0",))
    assert (o.timeout, o.jobs, o.seed, o.strict, o.cache) == (2.5, 3, 7, True, False)


def test_without_paths_a_configuration_covers_its_own_folder(tmp_path):
    write({"stepcheck.toml": "seed = 1"})
    assert (configure().paths, configure([Path("a.md")]).paths) == ((tmp_path,), (Path("a.md"),))


def test_the_caller_overrides_but_adds_to_macros_and_assumptions():
    write({"stepcheck.toml": ALL})
    o = configure([Path("a.md")], seed=0, strict=False, jobs=None, assume=["r > 0"])
    assert (o.paths, o.seed, o.strict, o.jobs) == ((Path("a.md"),), 0, False, 3)
    assert o.assume == ("K > 0", "r > 0")


@pytest.mark.parametrize("only", [{"builtin": True}, {"expressions": ("1 = 1",)}])
def test_the_catalogue_and_expressions_take_only_the_limits(only):
    write({"stepcheck.toml": ALL})
    o = configure(**only)
    assert (o.paths, o.baseline, o.assume, o.timeout) == ((), None, (), 2.5)


def test_the_configuration_nearest_to_the_paths_is_used():
    write({"stepcheck.toml": "seed = 1", "course/stepcheck.toml": "seed = 2", "course/a/pyproject.toml": "["})
    assert (configure([Path("course/a/b.md")]).seed, configure([Path("course"), Path("c.md")]).seed) == (2, 1)


def test_the_search_stops_at_the_top_of_a_repository():
    write({"stepcheck.toml": "seed = 1", "repository/.git/HEAD": ""})
    os.chdir("repository")
    assert configure().config is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('excludes = ["a"]', "unknown key 'excludes'; did you mean 'exclude'"),
        ("[tool.stepcheck.limits]", "unknown key 'limits'"),
        ('timeout = "5"', "timeout must be a number"),
        ("timeout = nan", "timeout must be a number"),
        ("timeout = 0", "above 0"),
        ("jobs = true", "jobs must be a whole number"),
        ("seed = 1.5", "seed must be a whole number"),
        ('strict = "yes"', "true or false"),
        ("paths = [1]", "list of strings"),
        ('baseline = ""', "name of a file"),
        ('exclude = ["!"]', "not a pattern"),
        (r'assume = ["\sigma > 0"]', "single quotes"),
        ("paths = ", "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, words):
    write({"pyproject.toml": f"[tool.other]\ntimeout = 1\n[tool.stepcheck]\n{line}\n"})
    with pytest.raises(InputError, match=f"^pyproject.toml:4: .*{words}"):
        configure()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_opens_as_windows_saves_it(encoding):
    Path("stepcheck.toml").write_text('exclude = ["prøve"]\nseed\xa0=\xa03\n', encoding, newline="\r\n")
    assert (configure().exclude, configure().seed) == (("prøve",), 3)
