"""The European Risk Classification Scheme as pure functions. docs/ercs-method.md explains it."""

from .assessment import (
    Assessment,
    EntityResult,
    Overview,
    assess,
    assess_case,
    by_area,
    by_barrier,
    cases,
    overview,
    tally,
)
from .probability import probability
from .scoring import conclude, score
from .severity import key_risk_area, severity
from .size import loss_of_life
