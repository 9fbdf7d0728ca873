"""The shell of every HTML page: one file that fetches nothing, and runs no script but its own."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from stepcheck.output.mathml import mathml
from stepcheck.output.text import count, one_line, shorten
from stepcheck.results import Math
from stepcheck.version import __version__

_LONGEST_SOURCE = 4000
# As in Pandoc, so that "$5 and $6" is not mathematics.
_INLINE_MATH = re.compile(r"(?<![\\$])\$([^\s$](?:[^$]{0,300}?[^\s$\\])?)\$(?![\d$])")
# A subscript is short and follows a single letter, so that `file_name` stays as it is.
_SCRIPT = re.compile(r"(?:(?<=[\w)])\^|(?<=\b[^\W\d_])_)(?:\([\w +*/-]{1,30}\)|[^\W_]{1,2}\b)")


def render_page(
    template: str, *, title: str, styles: Sequence[str] = (), scripts: Sequence[str] = (), **context: object
) -> str:
    """Fill a template that extends `page.html`. `styles` and `scripts` name files beside it."""
    style = "".join(map(_asset, ("page.css", *styles)))
    script = "".join(map(_asset, scripts))
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    shell = {"style": Markup(style), "script": Markup(script), "policy": Markup(policy)}
    return _environment().get_template(template).render(title=title, version=__version__, **shell, **context)


def math(formula: Math, *, display: bool = False) -> Markup:
    """The formula typeset, or as text if it does not convert."""
    typeset = mathml(formula.latex, display=display)
    return source(formula.text or formula.latex) if typeset is None else Markup(typeset)


def source(text: str) -> Markup:
    return Markup("<code>{}</code>").format(shorten(one_line(text), _LONGEST_SOURCE)) if text else Markup()


def prose(text: str) -> Markup:
    """Words in which `$...$` is typeset, as in a heading, and so are the scripts of `N_t` and `n^(-θ)`."""
    pieces = _INLINE_MATH.split(one_line(text))
    pieces[::2] = (_quoting(words, _scripted) for words in pieces[::2])
    pieces[1::2] = [math(Math(f"${latex}$", latex)) for latex in pieces[1::2]]
    return Markup().join(map(escape, pieces))


def _scripted(text: str) -> Markup:
    def script(match: re.Match[str]) -> str:
        tag = "sup" if match[0][0] == "^" else "sub"
        return f"<{tag}>{match[0][1:].strip('()').replace('-', '−')}</{tag}>"

    return Markup(_SCRIPT.sub(script, str(escape(text))))


def message(text: str) -> Markup:
    """Words that quote source between backticks."""
    return _quoting(one_line(text), escape)


def _quoting(text: str, words: Callable[[str], Markup]) -> Markup:
    pieces = re.split("`([^`]+)`", text)
    return Markup().join((source if index % 2 else words)(piece) for index, piece in enumerate(pieces))


def anchor(name: str) -> str:
    """An element id that stays the same from run to run."""
    return "s" + hashlib.sha256(name.encode(errors="replace")).hexdigest()[:10]


def _shown(value: object) -> object:
    """Applied to all that a template writes, before it is escaped."""
    if isinstance(value, str) and not isinstance(value, Markup) and not value.isprintable():
        return one_line(value)
    return value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("stepcheck.output"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(math=math, source=source, prose=prose, message=message, anchor=anchor)
    environment.filters.update(counted=count, number="{:,}".format)
    return environment


def _asset(name: str) -> str:
    return (files("stepcheck.output") / "templates" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
