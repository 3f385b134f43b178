"""The railway method as pure functions: no files, no drawing. docs/rail-method.md explains it."""

from .assessment import Assessment, alternatives, assess, assess_case, cases
from .averages import fwsi, weighted_average
from .indicators import CATEGORIES, INDICATORS
from .poisson import poisson_bound, rate_ratio_test, step_4
from .splitting import safety_targets
from .steps import Levels, earlier_result, moving_weighted_average, step_1, step_2, step_3
from .targets import national_reference_value, reference, safety_target
from .verdicts import EntityResult, category_verdict, conclude
