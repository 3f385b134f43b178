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
from .findings import conclude, score
from .law.probability import probability
from .law.severity import key_risk_area, severity
from .law.size import loss_of_life
