import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import sympy

from stepcheck.results import Counterexample, Fix, Math, Outcome, Plot, Verdict
from stepcheck.running import cache as caches
from stepcheck.running.cache import Cache
from stepcheck.running.plain_json import to_json
from stepcheck.settings import Settings

FOLDER, STORE, USUAL = Path("cache"), Path("cache/outcomes"), Settings()
X = Math("ξ", r"\xi")
HOLDS = Outcome(Verdict.PROVED, "normal form")
FAILS = Outcome(
    Verdict.REFUTED,
    "two\nlines",
    counterexample=Counterexample(((X, X),), X, X, False, Plot(X, 1.0, (0.0, 1.5), (None, 2.0), (1.0, 3))),
    fix=Fix("rhs", X, "a sign"),
    notes=("one", "two"),
)


def stored(outcome=FAILS, folder=FOLDER):
    Cache(folder).put("key", USUAL, outcome)


def found(key="key", settings=USUAL, folder=FOLDER):
    return Cache(folder).get(key, settings)


@pytest.fixture
def fresh_fingerprint():
    yield caches.fingerprint.cache_clear
    caches.fingerprint.cache_clear()


def test_an_outcome_comes_back_whole():
    stored()
    assert found() == FAILS
    assert found("other") is None


@pytest.mark.parametrize("change", [{"timeout": 3.0}, {"seed": 1}, {"prove": False}, {"explain": False}])
def test_each_setting_is_in_the_key(change):
    stored()
    assert found(settings=replace(USUAL, **change)) is None


@pytest.mark.parametrize(
    ("name", "value"), [("__version__", "99.0"), ("library_versions", lambda: ["sympy-99.0.dist-info"])]
)
def test_versions_are_in_the_key(name, value, monkeypatch, fresh_fingerprint):
    stored()
    monkeypatch.setattr(caches, name, value)
    fresh_fingerprint()
    assert found() is None


def test_the_installed_sympy_is_among_the_versions():
    assert any(f"sympy-{sympy.__version__}" in each for each in caches.library_versions())


def test_our_own_source_is_in_the_key(monkeypatch, fresh_fingerprint):
    Path("package/running").mkdir(parents=True)
    monkeypatch.setattr(caches, "__file__", "package/running/cache.py")
    for text, expected in (("one", None), ("one", FAILS), ("two", None)):
        Path("package/engine.py").write_text(text)
        fresh_fingerprint()
        assert found() == expected
        stored()


def test_a_cache_that_was_copied_in_is_not_believed():
    stored(HOLDS)
    shutil.copytree(FOLDER, "clone")
    assert found(folder=Path("clone")) is None
    stored(FAILS, Path("clone"))
    assert found(folder=Path("clone")) == FAILS


def test_machines_that_share_a_secret_share_a_cache(monkeypatch):
    monkeypatch.setenv(caches.SECRET, "ours")
    stored()
    shutil.copytree(FOLDER, "restored")
    assert found(folder=Path("restored")) == FAILS
    monkeypatch.setenv(caches.SECRET, "theirs")
    assert found(folder=Path("restored")) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data.replace(b"refuted", b"proved"),
        lambda data: data[:-9],
        lambda data: data[:33],
        lambda data: bytes(range(256)) * 9,
        lambda data: b"",
    ],
)
def test_damage_is_a_miss_and_heals(damage):
    stored()
    STORE.write_bytes(damage(STORE.read_bytes()))
    assert found() is None
    stored()
    assert found() == FAILS


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"refuted"', b'"true"'),
        (b'"rhs"', b'"top"'),
        (b'"one"', b"1"),
        (b'"a sign"', b"null"),
        (b"]]", b"],0]"),
    ],
)
def test_an_oddly_shaped_entry_is_a_miss_even_if_signed(old, new, monkeypatch):
    assert old in to_json(FAILS)
    monkeypatch.setattr(caches, "to_json", lambda value: to_json(value).replace(old, new))
    stored()
    assert found() is None


def test_two_runs_at_once_lose_nothing_even_if_neither_finishes():
    runs = Cache(FOLDER), Cache(FOLDER)
    for number in range(20):
        runs[number % 2].put(str(number), USUAL, HOLDS)
    assert [found(str(number)) for number in range(20)] == [HOLDS] * 20


def test_a_read_only_folder_is_read_and_left_alone(monkeypatch):
    stored()

    def read_only(path, mode, **options):
        if mode != "rb":
            raise PermissionError(13, "Permission denied")
        return open(path, mode, **options)

    monkeypatch.setattr(caches, "open", read_only, raising=False)
    Cache(FOLDER).put("other", USUAL, HOLDS)
    assert (found(), found("other")) == (FAILS, None)


def test_a_file_in_the_folders_place_is_left_alone():
    FOLDER.write_text("mine")
    stored()
    assert (found(), FOLDER.read_text()) == (None, "mine")


def test_links_are_never_written_through():
    Path("elsewhere").mkdir()
    Path("elsewhere/notes").write_text("mine")
    FOLDER.mkdir()
    STORE.symlink_to("../elsewhere/notes")
    Path("linked").symlink_to("elsewhere")
    stored()
    stored(folder=Path("linked"))
    assert (os.listdir("elsewhere"), Path("elsewhere/notes").read_text()) == (["notes"], "mine")
    assert found() == FAILS


def test_growth_is_bounded_and_what_is_in_use_stays(monkeypatch):
    monkeypatch.setattr(caches, "MAX_BYTES", 5000)
    stored()
    for number in range(100):
        cache = Cache(FOLDER)
        assert cache.get("key", USUAL) == FAILS
        cache.put(str(number), USUAL, HOLDS)
        cache.trim()
        assert STORE.stat().st_size <= 5000
    assert (found("0"), found("98")) == (None, HOLDS)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_ignores_it():
    subprocess.run(["git", "init", "-q"], check=True)
    stored()
    assert subprocess.check_output(["git", "status", "--porcelain"]) == b""
