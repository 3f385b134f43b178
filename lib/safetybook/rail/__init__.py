"""The railway method as pure functions: no files, no drawing. docs/rail-method.md explains it."""

from .assessment import Assessment, assess, assess_case, cases
from .averages import fwsi, weighted_average
from .firmness import alternatives
from .indicators import CATEGORIES, INDICATORS
from .poisson import poisson_bound, rate_ratio_test, step_4
from .splitting import safety_targets
from .steps import Levels, earlier_result, moving_weighted_average, step_1, step_2, step_3
from .targets import national_reference_value, reference, safety_target
from .verdicts import EntityResult, category_verdict, conclude

__all__ = [
    "CATEGORIES",
    "INDICATORS",
    "Assessment",
    "EntityResult",
    "Levels",
    "alternatives",
    "assess",
    "assess_case",
    "cases",
    "category_verdict",
    "conclude",
    "earlier_result",
    "fwsi",
    "moving_weighted_average",
    "national_reference_value",
    "poisson_bound",
    "rate_ratio_test",
    "reference",
    "safety_target",
    "safety_targets",
    "step_1",
    "step_2",
    "step_3",
    "step_4",
    "weighted_average",
]
