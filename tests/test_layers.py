"""Imports point one way, down to the model."""

import ast
import graphlib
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


DOCUMENTS = [
    {"thresholds", "source", "words"},
    {"readers", "structure"},
    {"context", "spans", "reuse"},
    {"link", "steps"},
    {"triage", "linking"},
    {"variants"},
    {"claims"},
    {"rules"},
    {"checking", "review"},
    {"job"},
    {"planning"},
    {"expression"},
    {"asserted", "__init__"},
]


def height(name, layers=LAYERS):
    return next((number for number, layer in enumerate(layers, 1) if name in layer), 0)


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


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def imports_of(folders):
    """For each module in these folders, those of them that it imports."""
    paths = {module_of(path): path for folder in folders for path in (PACKAGE / folder).rglob("*.py")}
    found = {}
    for name, path in paths.items():
        nodes = (
            each for each in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(each, ast.ImportFrom)
        )
        pairs = [(node.module, f"{node.module}.{alias.name}") for node in nodes for alias in node.names]
        found[name] = {inner if inner in paths else outer for outer, inner in pairs} & paths.keys()
    return found


def test_the_parts_of_the_document_checker_import_only_from_those_below():
    def level(module):
        return height((*module.split("."), "__init__")[2], DOCUMENTS)

    graph = imports_of(["documents"])
    assert [name for name in graph if not level(name)] == []
    assert {(name, other) for name in graph for other in graph[name] if level(other) > level(name)} == set()


def test_the_document_checker_has_no_import_cycle():
    graph = imports_of(["documents", "fixes", "symbolic", "solving"])
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_only_the_gate_asks_the_rules_about_a_step():
    graph = imports_of(["documents"])
    askers = {
        name.rpartition(".")[2] for name in graph if "stepcheck.documents.rules.evidence" in graph[name]
    }
    assert askers == {"gate"}
