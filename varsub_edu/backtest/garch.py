"""AR(1)-GJR-GARCH(1, 1) with Student-t errors: fitted by arch each month, filtered each day."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from varsub_edu._checks import Floats


class Path(NamedTuple):
    """For each day forecast: the return's mean, standard deviation and degrees of freedom."""

    mean: Floats
    sd: Floats
    df: Floats
    failed: list[int]  # days on which the fit failed, so that the last good parameters stayed


def forecast_path(returns: Floats, first: int, refit: int) -> Path:
    """Forecast each day from `first` on, from the days before it. `returns` should be of size 1."""
    rows, failed, parameters = [], [], None
    for start in range(first, len(returns), refit):
        fitted = _fit(returns[:start], parameters)
        if fitted is not None:
            parameters = np.asarray(fitted.params)
            shock, variance = fitted.resid[-1], fitted.conditional_volatility[-1] ** 2
        elif parameters is None:
            raise RuntimeError(
                f"The GARCH fit to the first {first} returns did not converge. "
                "Try a longer window, a later start, or model='hs'."
            )
        else:
            failed.append(start)
        constant, slope, omega, news, bad_news, memory, df = parameters
        for day in range(start, min(start + refit, len(returns))):
            mean = constant + slope * returns[day - 1]
            variance = omega + (news + bad_news * (shock < 0)) * shock**2 + memory * variance
            rows.append((mean, np.sqrt(variance), df))
            shock = returns[day] - mean  # known only after the day's forecast is made
    means, sds, dfs = np.transpose(rows)
    return Path(means, sds, dfs, failed)


def _fit(returns: Floats, previous: Floats | None) -> Any:
    """Return arch's result, or None. Starting from last month's parameters saves half the time."""
    from arch import arch_model  # takes a second to import, and only this model needs it

    model = arch_model(returns, mean="ar", lags=1, p=1, o=1, q=1, dist="t", rescale=False)
    for start in [None] if previous is None else [previous, None]:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # the outcome is checked below
            result = model.fit(
                disp="off", show_warning=False, starting_values=start, options={"maxiter": 300}
            )
        # The optimiser can report success at an absurd point. A real optimum is no worse than
        # a normal law with constant variance, which the model all but contains.
        constant = -result.nobs / 2 * (np.log(2 * np.pi * returns[1:].var() + 1e-300) + 1)
        if result.convergence_flag == 0 and result.loglikelihood > constant - 0.01 * result.nobs:
            return result
    return None
