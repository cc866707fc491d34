"""Quantiles and mean excesses of laws: a `Discrete`, or a scipy.stats distribution."""

import math

import numpy as np

from varsub_edu._checks import Frozen
from varsub_edu.measures.discrete import Discrete
from varsub_edu.measures.ranks import SAME_PROBABILITY


def quantile(law: Discrete | Frozen, level: float, method: str) -> float:
    """Return the left or the right quantile of a law."""
    atoms = isinstance(law, Discrete) or hasattr(law, "pmf")
    if atoms and method == "linear":
        raise ValueError(
            "method='linear' interpolates between the observations of a sample, and a discrete law "
            "has none. Use method='left' or method='right'."
        )
    # Where F is flat at the level, a nudge picks the side, however the level was rounded.
    nudge = min(SAME_PROBABILITY, level / 2, (1 - level) / 2)
    nudged = level + nudge if method == "right" else level - nudge
    if isinstance(law, Discrete):
        reached = np.cumsum(law.probabilities, dtype=np.longdouble)
        return float(law.values[np.searchsorted(reached[:-1], nudged)])
    plain, aside = float(law.ppf(level)), float(law.ppf(nudged))
    if atoms:
        return aside
    edge = min(level, 1 - level) / 2
    has_gap = abs(aside - plain) > 1e-3 * (law.ppf(level + edge) - law.ppf(level - edge))
    return aside if has_gap and edge > 1e-9 else plain


def mean_excess(law: Discrete | Frozen, threshold: float) -> float:
    """Return E[max(X − threshold, 0)], which is infinite if the upper tail has no mean."""
    if isinstance(law, Discrete):
        return float(np.maximum(law.values - threshold, 0) @ law.probabilities)
    if hasattr(law, "pmf"):
        return _discrete_mean_excess(law, threshold)
    return _continuous_mean_excess(law, threshold)


def _discrete_mean_excess(law: Frozen, threshold: float) -> float:
    """Use E(X − t)⁺ = E[X] − t + E(t − X)⁺, whose sum runs over the short side."""
    family: Frozen = getattr(law, "dist", law)
    if hasattr(family, "xk"):  # made by rv_discrete(values=...), and perhaps shifted
        values = family.xk + (law.support()[0] - family.xk[0])
        return mean_excess(Discrete(values, family.pk), threshold)
    below = np.arange(law.ppf(1e-20), threshold)
    return max(float(law.mean() - threshold + (threshold - below) @ law.pmf(below)), 0.0)


def _continuous_mean_excess(law: Frozen, threshold: float) -> float:
    """Integrate the quantile over the tail probability p, and close with a power law.

    With a tail index just above 1, most of the mean lies beyond any p that a float can hold. So
    the quadrature stops at the smallest p that SciPy inverts well, and the rest is the integral
    of a + c·p^(−shape), fitted to the last three quantiles.
    """
    from scipy.integrate import quad  # samples and Discrete laws never need SciPy

    start = float(law.sf(threshold))
    if start == 0:
        return 0.0
    stop = _deepest_reliable(law, start)
    body, _ = quad(
        lambda log_p: (law.isf(math.exp(log_p)) - threshold) * math.exp(log_p),
        math.log(stop),
        math.log(start),
        epsabs=0,
        epsrel=1e-10,
        limit=200,
        full_output=True,  # a tolerance this tight is an aim, so missing it is worth no warning
    )[:2]
    near, middle, far = law.isf([stop * 100, stop * 10, stop])
    rest = stop * (far - threshold)
    if far - middle > middle - near > 0 and math.isinf(law.support()[1]):
        shape = math.log10((far - middle) / (middle - near))
        if shape > 1 - 1e-6:
            return math.inf
        rest += stop * (far - middle) / (1 - 10**-shape) * shape / (1 - shape)
    return float(body + rest)


def _deepest_reliable(law: Frozen, start: float) -> float:
    """Return the smallest tail probability, of a few, at which `isf` and `sf` still agree."""
    with np.errstate(all="ignore"):
        for p in start * 10.0 ** np.array([-50, -25, -12, -9, -7]):
            try:
                if abs(law.sf(law.isf(p)) / p - 1) < 1e-7:
                    return float(p)
            except (ArithmeticError, RuntimeError, ValueError):
                continue  # SciPy's own root finder gave up at this depth
    return start * 1e-6
