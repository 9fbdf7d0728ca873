"""Results about random variables and events, against the laws and the probabilities that the text gives."""

from stepcheck.documents.claims.stated.probability import (
    densities,
    events,
    functions,
    moments,
    named_laws,
    totals,
    weights,
)

KINDS = (densities, weights, events, totals, functions, moments, named_laws)
