"""The railway method as pure functions: no files, no drawing. docs/rail-method.md explains it."""

from .assessment import Assessment, alternatives, assess, cases
from .firmness import rate_ratio_test
from .law.averages import fwsi, weighted_average
from .law.indicators import CATEGORIES, INDICATORS
from .law.poisson import poisson_bound, step_4
from .law.steps import Levels, earlier_result, moving_weighted_average, step_1, step_2, step_3
from .law.targets import national_reference_value, reference, safety_target, safety_targets
from .law.verdicts import EntityResult, assess_case, category_verdict, conclude
