"""The texts that the catalogue cites."""

from stepcheck import Work

ST2302 = Work("st2302", "ST2302 Oppgaver", "solved exercises on stochastic population models")
BIRTH = Work("birth-process", "The linear birth process", 'lecture notes "Stochastic Models"')
LESLIE = Work(
    "leslie-branching",
    "Leslie matrices and branching processes",
    "M. El Badaoui, bachelor's thesis, Utrecht University, 2024",
)
BIOLOGISTS = Work("maths-for-biologists", "Matematik for biologer", "J. M. Møller")
LOGISTIC = Work("stochastic-logistic", "The stochastic logistic equation", "S. Rodríguez Newton, poster")
