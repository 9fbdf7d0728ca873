"""Results about diffusions, against the SDE, or the drift and variance, that the text gives."""

from stepcheck.documents.claims.stated.diffusions import (
    coefficients,
    differentials,
    moments,
    paths,
    scale,
    stationary,
)

KINDS = (moments, stationary, scale, coefficients, paths, differentials)
