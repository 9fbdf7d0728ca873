"""Imports point one way, down to the model."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "checks" / "stepcheck"
LAYERS = [
    {"notation", "theory"},
    {"engine"},
    {"symbolic"},
    {"solving", "fixes"},
    {"authoring"},
    {"documents", "grading"},
    {"output"},
    {"running"},
    {"server"},
    {"api", "cli", "pytest_plugin"},
    {"__init__", "__main__"},
]


def height(name):
    return next((number for number, layer in enumerate(LAYERS, 1) if name in layer), 0)


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "stepcheck":
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("stepcheck."):
            yield node.module.split(".")[1]


def test_no_module_imports_from_a_higher_layer():
    upward = {
        (path.relative_to(PACKAGE).as_posix(), part)
        for path in PACKAGE.rglob("*.py")
        for part in imported_parts(path)
        if height(part) > height(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    }
    assert upward == set()
