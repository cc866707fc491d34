"""Time subadditivity_power against a loop over statsmodels copula samples, to the same error."""

import math
import statistics
import time
from typing import Any

import numpy as np
from scipy import optimize, stats
from statsmodels.distributions.copula.api import ClaytonCopula, GaussianCopula

from varsub_edu import subadditivity_power

MARGIN, N, SAMPLES = stats.lomax(2), 1000, 1000  # the paper's design


def statsmodels_loop(family: str, d: int, level: float) -> float:
    """The baseline: draw each sample at tau = 0.5, test it, and return the share rejected."""
    correlation = np.where(np.eye(d), 1, math.sin(math.pi / 4))
    copula = (
        GaussianCopula(correlation, k_dim=d) if family == "normal" else ClaytonCopula(2, k_dim=d)
    )
    rng, threshold, z, rejected = (
        np.random.default_rng(1),
        d * MARGIN.ppf(level),
        stats.norm.ppf(0.05),
        0,
    )
    for _ in range(SAMPLES):
        share = np.mean(MARGIN.ppf(copula.rvs(N, None, rng)).sum(axis=1) <= threshold)
        rejected += math.sqrt(N) * (share - level) < z * math.sqrt(share * (1 - share))
    return rejected / SAMPLES


def speed_up(family: str, d: int) -> float:
    """Print one row, at the level where the power is one half, and return the ratio of times."""

    def ours(level: float, **options: Any) -> float:
        return subadditivity_power(family, 0.5, MARGIN, d, N, level, **options).power

    level = round(optimize.brentq(lambda level: ours(level, rng=0) - 0.5, 0.55, 0.99, xtol=1e-3), 3)
    start = time.process_time()
    plain = statsmodels_loop(family, d, level)
    plain_time, plain_error = time.process_time() - start, math.sqrt(plain * (1 - plain) / SAMPLES)

    size, error = 16, math.inf
    while error > plain_error:  # our error is the spread over seeds, not the one that we report
        size *= 2
        start = time.process_time()
        powers = [ours(level, size=size, rng=seed) for seed in range(30)]
        our_time, error = (time.process_time() - start) / 30, statistics.stdev(powers)
    print(
        f"| {family} | {d} | {level} | {plain:.3f} ± {plain_error:.3f} | {plain_time:.2f} "
        f"| {statistics.mean(powers):.3f} ± {error:.3f} | {our_time:.4f} | "
        f"{plain_time / our_time:.0f} |",
        flush=True,
    )
    return plain_time / our_time


if __name__ == "__main__":
    print("| Copula | d | Level | Loop | s | Ours | s | Ratio |\n" + "|---" * 8 + "|")
    ratios = [speed_up(family, d) for family in ("normal", "clayton") for d in (4, 20, 100)]
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.0f}")
