"""`pytest --stepcheck`. Every pytest run loads this module, so it imports the rest only when asked."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("stepcheck").addoption(
        "--stepcheck",
        action="store_true",
        help="check the mathematics in documents and derivation files, a test a section or derivation",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "stepcheck: a derivation or a section that stepcheck checks")
    if config.getoption("stepcheck"):
        from stepcheck.pytest_plugin.collecting import Collecting

        config.pluginmanager.register(Collecting(), "stepcheck-collecting")
