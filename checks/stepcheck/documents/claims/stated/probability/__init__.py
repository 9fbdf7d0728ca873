"""Results about random variables and events, against the laws and the probabilities that the text gives."""

from stepcheck.documents.claims.stated.probability import events, functions, moments, named_laws, totals

KINDS = (events, totals, functions, moments, named_laws)
