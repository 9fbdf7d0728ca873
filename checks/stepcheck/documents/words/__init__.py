"""The phrases that tell what a formula is for and what a name is, from a word list for each language.

No other code tests for a word. To teach stepcheck a phrase, add it to the list of its language.
"""

from __future__ import annotations

import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from functools import cache
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).parent
_TOKEN = re.compile(r"[^\W_]+(?:['’][^\W_]+|(?:\.[a-z]\b)+)*|[,;:.!?()]|(?<![\w-])-(?=\d)|(?<=\d)%")
_SURE = 8
"""Fewer common words than this do not rule English out."""
FORMULA = "_"
"""Stands for a formula among words."""


@cache
def _lists() -> dict[str, dict[str, str]]:
    return {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(_FOLDER.glob("*.toml"))}


class Cue(StrEnum):
    """The keys of a word list. The English one has them all, and shows what each means."""

    COMMON = auto()
    AND = auto()
    OR = auto()
    COPULA = auto()
    NEGATION = auto()
    ARTICLE = auto()
    PREPOSITION = auto()
    RELATIVE = auto()
    LIKEWISE = auto()
    POINTER = auto()
    ABBREVIATION = auto()
    NUMBER = auto()
    SUPPOSE = auto()
    IF = auto()
    RANGE = auto()
    CONSEQUENCE = auto()
    DEFINE = auto()
    THROUGHOUT = auto()
    SOLVE = auto()
    SHOW = auto()
    GENERAL = auto()
    IDENTITY = auto()
    ANY = auto()
    REWRITE = auto()
    SUBSTITUTE = auto()
    REARRANGE = auto()
    DIFFERENTIATE = auto()
    INTEGRATE = auto()
    ALTERNATIVE = auto()
    WRONG = auto()
    FORMAL = auto()
    QUIZ = auto()
    ESTIMATE = auto()
    NEGLECT = auto()
    ROUNDED = auto()
    NEAREST = auto()
    ALIKE = auto()
    VANISHING = auto()
    MAGNITUDE = auto()
    """A unit that is no plain SI unit, or a large number in which things are counted."""
    UNIT = auto()
    """Any other word that follows a number. It is in no list."""
    SHIFTED = auto()
    """A unit that changes the meaning of a number even among its like, as °C and per cent do."""
    PARITY = auto()
    FIXES = auto()
    """It may give a parameter a value in words."""
    REMAINDER = auto()
    ARITHMETIC = auto()
    MACHINE = auto()
    BINARY = auto()
    SPECIAL = auto()
    CONTINUES = auto()
    EXAMPLE = auto()
    CASE = auto()
    MATRIX = auto()
    VECTOR = auto()
    OPERATOR = auto()
    SCALAR = auto()
    CONSTANT = auto()
    REAL = auto()
    COMPLEX = auto()
    INTEGER = auto()
    RANDOM = auto()
    PROCESS = auto()
    EVENT = auto()
    FUNCTION = auto()
    VARYING = auto()
    OF_TIME = auto()
    POSITIVE = auto()
    NEGATIVE = auto()
    NONNEGATIVE = auto()
    NONPOSITIVE = auto()
    ACUTE = auto()
    OBTUSE = auto()
    THIRD_QUADRANT = auto()
    FOURTH_QUADRANT = auto()
    SIGNLESS = auto()
    ABOVE = auto()
    BELOW = auto()
    AT_LEAST = auto()
    AT_MOST = auto()
    BETWEEN = auto()
    ZERO = auto()
    ONE = auto()
    INTERVAL = auto()
    ADVERB = auto()
    TERM = auto()
    VALUES = auto()
    HERE = auto()
    TAKES = auto()
    DEPENDS = auto()
    LIMITED = auto()
    CONTRAST = auto()
    CAPITALS = auto()
    LOGARITHMS = auto()
    SQUARE = auto()
    SYMMETRIC = auto()
    SKEW = auto()
    ORTHOGONAL = auto()
    DIAGONAL = auto()
    IDEMPOTENT = auto()
    DEFINITE = auto()
    NATURAL_LOG = auto()
    COMMON_LOG = auto()
    BINARY_LOG = auto()
    DEGREES = auto()
    RADIANS = auto()
    LEFT = auto()
    RIGHT = auto()
    GENERALISED = auto()
    SIMILAR = auto()
    POSSESSION = auto()
    ASSOCIATED = auto()
    DESIRED = auto()
    LAPLACE = auto()
    FOURIER = auto()
    PRIMITIVE = auto()
    HAS = auto()
    WITH = auto()
    DISTRIBUTED = auto()
    PARAMETER = auto()
    SHAPE = auto()
    SUCCESS = auto()
    TRIALS = auto()
    FAILURES = auto()
    FREEDOM = auto()
    CENTRED = auto()
    DISJOINT = auto()
    QUALIFIED = auto()
    SOME = auto()
    ASYMPTOTIC = auto()
    OTHERWISE = auto()
    GROUNDS = auto()
    GRADIENT = auto()
    DIVERGENCE = auto()
    CURL = auto()
    LAPLACIAN = auto()
    JACOBIAN = auto()
    HESSIAN = auto()
    AT = auto()
    OF = auto()
    GIVEN = auto()
    TRIAL = auto()
    START = auto()
    """Of a solution it gives the initial value, where it would otherwise make a trial of a formula."""
    PLAINLY = auto()
    """It may stand between "is" and a formula, and changes nothing."""
    LARGER = auto()
    SMALLER = auto()
    NONZERO = auto()
    ONLY = auto()
    """It says that there are no other solutions."""
    ORIGINAL = auto()
    CHOSEN = auto()
    """It picks one of several solutions, in a way that is not checked."""
    GLOBAL = auto()
    UNIT_LENGTH = auto()
    ALL_SOLUTIONS = auto()
    CHANGED = auto()
    POINT = auto()
    SOURCE = auto()
    """A noun that points back to a model, as in "the Jacobian of this system"."""
    BOUNDARY = auto()
    EXACTLY = auto()
    PARTICULAR = auto()
    LOCAL = auto()
    STEADY = auto()
    ROOT = auto()
    SOLUTION = auto()
    EQUILIBRIUM = auto()
    FIXED_POINT = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    OPTIMUM = auto()
    ESTIMATOR = auto()
    STABLE = auto()
    UNSTABLE = auto()
    MULTIPLIER = auto()
    EIGENVALUE = auto()
    EIGENVECTOR = auto()
    DOMINANT = auto()
    INVERSE = auto()
    ROW_OPERATION = auto()
    TRANSFORM = auto()
    MEAN = auto()
    VARIANCE = auto()
    DEVIATION = auto()
    DENSITY = auto()
    GENERATING = auto()
    RATE = auto()
    SCALE = auto()
    INDEPENDENT = auto()
    DRIFT = auto()
    NOISE = auto()
    SCALE_FUNCTION = auto()
    STATIONARY = auto()
    ITO = auto()
    STRATONOVICH = auto()
    NORMAL = auto()
    STANDARD = auto()
    LOGNORMAL = auto()
    POISSON = auto()
    BINOMIAL = auto()
    BERNOULLI = auto()
    GEOMETRIC = auto()
    EXPONENTIAL = auto()
    UNIFORM = auto()
    GAMMA = auto()
    BETA = auto()
    NEGATIVE_BINOMIAL = auto()
    CHI_SQUARED = auto()
    MGF = auto()
    PGF = auto()
    CHARACTERISTIC = auto()
    CDF = auto()
    PDF = auto()
    MASS = auto()
    SCALE_DENSITY = auto()
    SPEED = auto()
    BROWNIAN = auto()
    BAYES = auto()


TOPICS = tuple(Cue)[tuple(Cue).index(Cue.ROOT) :]
"""The cues that say what a result is of."""


UNITS = (Cue.MAGNITUDE, Cue.UNIT, Cue.SHIFTED)
_EVERYWHERE = (Cue.CONTINUES, Cue.SHOW, Cue.MAGNITUDE, Cue.SHIFTED)
"""Environments have English names in any language, and units the same symbols."""


class Phrase(NamedTuple):
    cue: Cue
    start: int
    end: int


def tokens_of(text: str) -> list[str]:
    """Words in lower case, punctuation, and the signs of plain numbers."""
    return _TOKEN.findall(text.lower().replace("’", "'").replace("−", "-").replace("\\%", "%"))


class Lexicon:
    """The word lists of some languages, filed by the first word of each phrase."""

    def __init__(self, languages: Sequence[str]) -> None:
        self._languages = tuple(languages)
        self._entries: dict[str, list[tuple[Cue, list[str]]]] = defaultdict(list)
        for language, entries in _lists().items():
            keys = entries if language in languages else _EVERYWHERE if language == "en" else ()
            for key in keys:
                phrases = entries[key]
                for first, *rest in map(str.split, phrases.split(",")):
                    self._entries[first].append((Cue(key), rest))
        self._endings = [pattern for pattern in self._entries if pattern.startswith("*")]
        self._known: dict[str, list[tuple[Cue, list[str]]]] = {}

    def __repr__(self) -> str:
        return f"Lexicon({self._languages})"

    def phrases(self, words: Sequence[str]) -> Iterator[Phrase]:
        """The words of a term such as "false positive" or "either sign" say nothing by themselves."""
        found = list(self._all_phrases(words))
        whole = (Cue.TERM, Cue.SIGNLESS)
        terms = {at for each in found if each.cue in whole for at in range(each.start, each.end)}
        return (each for each in found if each.start not in terms or each.cue is Cue.SIGNLESS)

    def _all_phrases(self, words: Sequence[str]) -> Iterator[Phrase]:
        for start, word in enumerate(words):
            for cue, rest in self._starting(word):
                following = words[start + 1 : start + 1 + len(rest)]
                if not rest or (len(following) == len(rest) and all(map(_matches, rest, following))):
                    yield Phrase(cue, start, start + 1 + len(rest))

    def _starting(self, word: str) -> list[tuple[Cue, list[str]]]:
        if word not in self._known:
            patterns = [word, *(f"{word[:size]}*" for size in range(2, len(word) + 1))]
            patterns += [pattern for pattern in self._endings if _matches(pattern, word)]
            self._known[word] = [entry for each in patterns for entry in self._entries.get(each, ())]
        return self._known[word]


def _matches(pattern: str, word: str) -> bool:
    stem = pattern.strip("*")
    if pattern.startswith("*"):
        return stem in word if pattern.endswith("*") else word.endswith(stem)
    return word.startswith(stem) if pattern.endswith("*") else word == stem


def lexicon_for(words: Sequence[str]) -> Lexicon:
    """The languages whose commonest words a text uses, or English. One's word may mislead in another."""
    counts = Counter(words)
    scores = {
        language: sum(counts[word.strip()] for word in entries[Cue.COMMON].split(","))
        for language, entries in _lists().items()
    }
    best = max(scores.values())
    return _lexicon(
        tuple(
            each for each, score in scores.items() if 0 < best <= 2 * score or (each == "en" and best < _SURE)
        )
    )


_lexicon = cache(Lexicon)
