"""The words that prose around an answer is understood by. Any other word is merely skipped."""

from __future__ import annotations

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LEADS = _words(
    "is are was were be it's its that's equals equal get gets got getting gives give giving gave yields "
    "yielding makes make making leaves leaving obtain obtains obtaining find found have has had answer "
    "answers ans result becomes simplifies reduces evaluates converges tends factorises factorizes factors "
    "expands comes think say"
)
"""What follows one of these is offered as a result."""

FILLERS = _words(
    "a an the about approximately approx roughly around exactly just only simply also still then now "
    "therefore thus hence so to that total of us me our my probably clearly given out as"
)
"""These may stand between a lead and its result."""

NEGATIONS = _words(
    "not no never neither nor isn't isnt aren't wasn't can't cant cannot don't dont doesn't doesnt didn't "
    "won't wouldn't couldn't shouldn't ain't nope wrong incorrect false impossible invalid reject rejected "
    "rejecting extraneous spurious discard discarded exclude excluded excluding except unlike fails fail "
    "mistake doubt apart besides disagree deny refuse unlikely untrue rather nicht kein pas non"
)

MODIFIERS = _words(
    "half halves halved third thirds quarter quarters fifth fifths tenth tenths hundredths thousandths "
    "twice double doubled triple tripled thrice dozen dozens hundred hundreds thousand thousands million "
    "millions billion billions trillion lakh crore zero two three four five six seven eight nine ten eleven "
    "twelve twenty fifty plus minus negative times over squared cubed root sqrt power factorial reciprocal "
    "inverse opposite less more fewer greater smaller larger bigger higher lower least most below above "
    "under beyond between within than nearly almost up onwards upwards multiple multiples modulo mod "
    "remainder point other anything everything percent loss deficit debt log logarithm sine cosine tangent "
    "cube square"
)
"""Beside a value, one of these changes what it means."""

OPERATIONS = _words(
    "add added adding subtract subtracted subtracting multiply multiplied multiplying divide divided "
    "dividing take took taking away by square squaring increase increased decrease decreased raise raised "
    "from"
)

SUPPOSITIONS = _words(
    "if when whenever wherever suppose supposing assume assuming try trying unless provided"
)
CONDITIONS = SUPPOSITIONS | _words("where for at with substitute substituting sub plug plugging put putting")
REASONS = _words("since because")
CHECKS = _words("check checked checking verify verified verifying indeed")
HEDGES = _words("or either maybe perhaps possibly alternatively otherwise")
CONTRASTS = _words("but however although though yet")
BRANCHES = _words("case cases other another also similarly otherwise second alternatively either")
APPROVALS = _words(
    "the a an my our it right correct valid true needed required left remaining enough what how"
)
"""What may follow "5 is"."""
CONJUNCTIONS = _words("but and which then while whereas although though however unless") | REASONS
CONJUNCTIONS |= _words("if when whenever where provided or")

SMALL = _words(
    "i a an am as at be by do go he if in is it me my no of oh ok on or so to up us we and the for was are "
    "but not you she her his its our out one two six ten all any can did get got has had how let may new "
    "now off old own per put saw say see set sum top try use way who why yes yet add end far few key law "
    "lot low odd pay ran row too via age ago big box buy car cat day dog egg fee man men net pen red sub "
    "tax tip won ans they them there this that these those with from into each both will would must"
)
"""Words that are common, or so short that they could be products of letters."""

KNOWN = LEADS | FILLERS | NEGATIONS | MODIFIERS | OPERATIONS | CONDITIONS | REASONS | CHECKS | HEDGES
KNOWN |= CONJUNCTIONS | SMALL | _words("case using")

IN_NAMES = _words(
    "of the a an per total sum one each in new top age tax tip fee net pay point power remainder root"
)
"""The known words that can be part of a name, such as "cost of one ticket"."""

WITHDRAWAL = re.compile(
    r"\b(?:wait|actually|oops|sorry|scratch that|scrap that|ignore (?:th|it|my|all|above|every)\w*|ignore\W*$"
    r"|disregard|never ?mind|forget (?:that|it|this)|i mean|i meant|take (?:that|it) back"
    r"|crossed out|kidding|jk"
    r"|withdraw\w*|retract\w*|changed my mind|on second thoughts?|correction|start again"
    r"|(?:that|this|it|which)(?:'s| is| was) (?:all )?(?:wrong|incorrect|a mistake|not right)|my mistake)\b",
    re.IGNORECASE,
)

OPERATORS = {
    "(?:is )?(?:less|smaller) than or equal to|is at most": "<=",
    "(?:is )?(?:greater|more|bigger|larger) than or equal to|is at least": ">=",
    "is (?:less|smaller) than": "<",
    "is (?:greater|more|bigger|larger) than": ">",
    "is (?:approximately|about|roughly)(?: equal to)?": "≈",
    "is equal to|equals|is": "=",
}
"""Relations, which are read as such after a variable."""

ARITHMETIC = {
    "plus or minus": "±",
    "plus": "+",
    "minus|take away": "-",
    "times|multiplied by|lots of": "×",
    "divided by|over|out of": "/",
    "to the power(?: of)?": "^",
    "is equal to|equals": "=",
}
"""These are read as signs between two numbers."""

SUFFIXES = {
    r"per ?cent\b": "%",
    r"degrees?\b(?!\s*(?:[CF]\b|(?i:cel|cent|fahr|kelvin)))": "°",
    r"squared\b": "^2",
    r"cubed\b": "^3",
}
MULTIPLES = {"thousand": "e3", "million": "e6", "billion": "e9"}
