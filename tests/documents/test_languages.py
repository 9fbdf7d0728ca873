"""Passages in other languages than English, whose words decide what a formula is for."""

import pytest

from twins import assert_told_apart, findings

TWINS = [
    # Danish
    r"Lad $X$ være ligefordelt på $[0, 6]$, og så er $E[X] = «3¦2»$.",
    r"Lad $f(x) = 6x - x^2$ være givet. Det kritiske punkt er $x = «3¦2»$.",
    # German
    r"Sei $X$ geometrisch verteilt mit Parameter $1/3$. Dann ist $\operatorname{Var}(X) = «6¦5»$.",
    r"Wir betrachten die Funktion $f(x) = 6x - x^2$. Der Hochpunkt liegt bei $x = «3¦2»$.",
    # Spanish
    r"Sea $X$ una variable exponencial con tasa $4$. Entonces $E[X] = «1/4¦1/2»$.",
    r"Sea $f(x) = 6x - x^2$. El punto crítico es $x = «3¦2»$.",
    # French
    r"Soit $X$ une variable exponentielle de taux $4$. Alors $E[X] = «1/4¦1/2»$.",
    r"Soit $f(x) = 6x - x^2$. Le point critique est $x = «3¦2»$.",
    # Dutch
    r"De stochast $X$ heeft een exponentiële verdeling met intensiteit $4$. Dan is $E[X] = «1/4¦1/2»$.",
    r"Beschouw de functie $f(x) = 6x - x^2$. Het kritieke punt van de functie is $x = «3¦2»$.",
    # Norwegian
    r"La $X$ være kjikvadratfordelt med $4$ frihetsgrader. Da er $E[X] = «4¦3»$.",
    r"La $f(x) = 6x - x^2$ være gitt. Det kritiske punktet er $x = «3¦2»$.",
    # Portuguese
    r"Seja $X$ uma variável exponencial com taxa $4$. Então $E[X] = «1/4¦1/2»$.",
    r"Seja $f(x) = 6x - x^2$. O ponto crítico é $x = «3¦2»$.",
]
FAIR = [
    # Danish
    r"Vi regner i et legeme af karakteristik to. Så får vi $(a + b)^2 = a^2 + b^2$.",
    r"Det er fristende at skrive $(a + b)^2 = a^2 + b^2$, som vi ofte ser.",
    r"Vi regner med restklasser af hele tal. Så er $3 \cdot 5 = 1$.",
    # German
    r"In einem Körper der Charakteristik zwei gilt $(a + b)^2 = a^2 + b^2$.",
    r"Dann folgt $(a + b)^2 = a^2 + b^2$. Das ist ein Denkfehler.",
    r"Wir rechnen mit Restklassen. Dann ist $3 \cdot 5 = 1$.",
    # Spanish
    r"Sea el cuerpo de característica dos. Entonces $(a + b)^2 = a^2 + b^2$.",
    r"El alumno obtiene $(a + b)^2 = a^2 + b^2$. Esto es un error frecuente.",
    r"Trabajamos módulo siete. Entonces $3 \cdot 5 = 1$.",
    # French
    r"Dans un corps de caractéristique deux, on a $(a + b)^2 = a^2 + b^2$.",
    r"On obtient alors $(a + b)^2 = a^2 + b^2$. Ce n'est pas correct.",
    r"Nous calculons dans un corps fini. Alors $3 \cdot 5 = 1$.",
    # Dutch
    r"Het lichaam heeft karakteristiek twee. Dan volgt $(a + b)^2 = a^2 + b^2$.",
    r"Dan volgt $(a + b)^2 = a^2 + b^2$. Dat is een denkfout.",
    r"Het rekenen gaat hier met restklassen. Dan is $3 \cdot 5 = 1$.",
    # Norwegian
    r"Vi regner i en kropp av karakteristikk to. Da får vi $(a + b)^2 = a^2 + b^2$.",
    r"Det er lett å tro at $(a + b)^2 = a^2 + b^2$ gjelder.",
    r"Vi regner med restklasser av heltall. Da blir $3 \cdot 5 = 1$.",
    # Portuguese
    r"Em um corpo de característica dois, temos $(a + b)^2 = a^2 + b^2$.",
    r"Então obtemos $(a + b)^2 = a^2 + b^2$. Isso é um erro clássico.",
    r"Trabalhamos módulo sete. Então $3 \cdot 5 = 1$.",
]
LOOKALIKES = [
    "Når vi går mod højre og så til venstre, er der to led, som vi ikke kender. "
    r"Så er $(a + b)^2 = a^2 + «2¦3»ab + b^2$.",
    r"Im Falle zweier Summanden gilt $(a + b)^2 = a^2 + «2¦3»ab + b^2$.",
    r"El módulo del vector es $\sqrt{9 + 16} = «5¦7»$.",
    r"Le polynôme caractéristique $(x - 1)^2 = x^2 - «2¦3»x + 1$ est un carré.",
    r"O módulo de um vetor é $\sqrt{9 + 16} = «5¦7»$.",
]


@pytest.mark.parametrize("text", TWINS)
def test_the_right_result_holds_and_a_near_miss_is_refuted(text):
    assert_told_apart(text)


@pytest.mark.parametrize("text", FAIR)
def test_what_may_well_be_right_is_no_finding(text):
    assert findings(text) == []


@pytest.mark.parametrize("text", LOOKALIKES)
def test_a_word_that_only_looks_like_a_cue_excuses_nothing(text):
    assert_told_apart(text)
