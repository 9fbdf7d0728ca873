"""The words that prose around an answer is understood by. Any other word is merely skipped."""

from __future__ import annotations

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LEADS = _words(
    "is are was were be it's its that's equals equal get gets got getting gives give giving gave yields "
    "yielding makes make making leaves leaving obtain obtains obtaining find found have has had answer "
    "answers ans result becomes simplifies reduces evaluates converges tends factorises factorizes factors "
    "expands comes think say approaches calculated computed mean meant rounds amounts totals sums remains"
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
    "absurd nonsense nah nobody myth mistake doubt apart besides disagree deny refuse unlikely untrue "
    "rather nicht kein pas non"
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
TRIALS = _words("if suppose supposing assume assuming try trying test testing")
PREPOSITIONS = _words("in on at for by to of from with per using after before into as each")
AMOUNTS = _words(
    "pay pays paid cost costs need needs needed earn earns earned spend spends spent save saves saved buy "
    "buys bought sell sells sold receive receives received owe owes owed weigh weighs hold holds takes "
    "lasts measures travels scores scored keeps"
)
"""The verbs of word problems, whose object is an amount."""
COMPARISONS = _words("more fewer less greater smaller larger bigger higher lower than up")
CLOSINGS = _words(
    "a an the my our i we it it's that that's this which is are was be and so then as in all of to only "
    "final answer answers result solution solutions root value right correct valid true needed required "
    "desired claimed expected left remaining enough total altogether exactly approximately approx done "
    "finished qed hope hopefully think believe guess thanks thank you works satisfies solves equation "
    "equations both original check checks out makes sense simplest form lowest terms simplified rounded "
    "simplify further positive integer whole number unique respectively units ok yes minimum maximum local "
    "global turning stationary point prime"
)
"""A remark made of these alone leaves the answer standing."""
REVISIONS = _words(
    "now next still must should need answer guess attempt try mistake error trap misconception old earlier "
    "previous true actual real typo"
)
"""A remark with one of these may replace the answer, or say what is still to do."""
PRONOUNS = _words("i i'm i've i'll we we've we'll you it it's that that's this which then")
"""A remark with one of these may be about the answer."""
METHODS = _words("used using")
DISTANCING = re.compile(
    r"\b(?:rul(?:e[ds]?|ing) out|instead of|used to|(?:short|shy) of|too (?:many|few|much)|contradict\w*"
    r"|eras(?:e|ed)|delet\w+|at first|first (?:guess|got|wrote|put)|for now|tempt\w+|(?:looks?|seems?) like"
    r"|(?:originally|initially) (?:got|wrote|put)|(?:most|some|many|other) (?:people|students)"
    r"|thought|told|said|says|claims|thinks"
    r"|supposedly|allegedly|might|none of|avoid|(?:cancel|forget) my)\b"
)
"""A clause with one of these reports a value, or sets it aside."""
ARRIVALS = re.compile(
    r"\b(?:works? out(?: to| at| as)?|(?:end(?:s|ed)? up|left|finish) with|adds? up to"
    r"|(?:differs?|(?:in|de)creases|rises|falls|rose|fell|grows|grew|drops|dropped|wins|won) by"
    r"|an? (?:in|de)crease of)$"
)
"""Phrases that lead to an amount."""
QUALIFIERS = _words(
    "almost nearly partly partially sometimes mostly usually rarely hardly half approximately roughly maybe "
    "perhaps possibly"
)
"""They weaken an answer in words."""
OPPOSITES = (
    (
        "increase increases increased rise rises rose gain growth",
        "decrease decreases decreased fall falls fell drop",
    ),
    ("profit", "loss"),
    ("clockwise", "anticlockwise counterclockwise"),
    ("north", "south"),
    ("east", "west"),
    ("right", "left"),
    ("up upward upwards", "down downward downwards"),
    ("more", "less fewer"),
)
"""Words that give a value its direction. The second of a pair may stand for a minus sign."""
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

NO_NOUNS = KNOWN - _words("box car cat day dog egg man men pen red row big new")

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
