"""Trends in a count per train-km, and how entities compare."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.meta_analysis import combine_effects

FEWEST_YEARS, FEWEST_YEARS_WITH_EVENTS = 4, 3


@dataclass(frozen=True)
class Trend:
    """The yearly change in the rate, as a share, with its 95% interval."""

    change: float
    low: float
    high: float
    p_value: float
    dispersion: float


def trend(counts: pd.DataFrame) -> Trend | None:
    """Poisson regression of `count` on `year`, with `train_km` as exposure and a level for each `entity`.

    The standard error is widened by the Pearson dispersion, but never narrowed. None if there is too little data.
    """
    counts = counts[counts.groupby("entity")["count"].transform("sum") > 0]
    if counts["year"].nunique() < FEWEST_YEARS or (counts["count"] > 0).sum() < FEWEST_YEARS_WITH_EVENTS:
        return None
    design = np.column_stack([counts["year"] - counts["year"].mean(), pd.get_dummies(counts["entity"], dtype=float)])
    spare = len(counts) - design.shape[1]
    if spare < 1:
        return None
    fit = sm.GLM(
        counts["count"].to_numpy(float), design, sm.families.Poisson(), exposure=counts["train_km"].to_numpy(float)
    ).fit()
    dispersion = max(1.0, float(fit.pearson_chi2) / spare)
    slope, error = float(fit.params[0]), float(fit.bse[0]) * dispersion**0.5
    reach = stats.t.ppf(0.975, spare) * error
    change, low, high = (float(np.expm1(value)) for value in (slope, slope - reach, slope + reach))
    return Trend(change, low, high, float(2 * stats.t.sf(abs(slope / error), spare)), dispersion)


@dataclass(frozen=True)
class Funnel:
    centre: float
    """The typical entity's rate per train-km."""
    spread: float
    """τ: the standard deviation of the entities' true log rates."""

    def limits(self, train_km: float, coverage: float, overdispersed: bool = True) -> tuple[float, float]:
        variance = 1 / (self.centre * train_km) + (self.spread**2 if overdispersed else 0)
        reach = stats.norm.ppf((1 + coverage) / 2) * variance**0.5
        return self.centre * float(np.exp(-reach)), self.centre * float(np.exp(reach))


def funnel(totals: pd.DataFrame) -> Funnel:
    """A random-effects model of the log rates (DerSimonian and Laird). A count of zero is taken as a half."""
    counts = totals["count"].to_numpy(float).clip(min=0.5)
    logs = np.log(counts / totals["train_km"].to_numpy(float))
    with np.errstate(all="ignore"):  # Its estimate of τ² can be negative, which means none.
        between = max(0.0, float(combine_effects(logs, 1 / counts, method_re="chi2").tau2))
    return Funnel(float(np.exp(np.average(logs, weights=1 / (1 / counts + between)))), between**0.5)
