"""Time count_violations against batched NumPy, side by side on one core."""

import math
import statistics
import time
from collections.abc import Callable

import numpy as np

from varsub_edu import StudentPair, count_violations
from varsub_edu.data.published import published_table

# n, df, rho, p and m: settings where drawing only the tail helps least.
HARD = [
    (10_000, 4, 0.5, 0.05, None),
    (300, 4, 0.5, 0.05, None),
    (300, 2, 0, 0.5, None),
    (20, 3, 0.5, 0.1, None),
    (10_000, 3, -0.5, 0.001, None),
    (300, 2, -0.9, 0.3, None),
    (300, 2, 0.5, 0.18, None),
    (1000, math.inf, 0.5, 0.01, None),
    (300, math.inf, 0.5, 0.3, None),
    (1000, 30, 0.7, 0.1, None),
    (1000, 2, 0.5, 0.01, 200),
    (10_000, 2, 0.5, 0.001, 50),
    (1_000_000, 3, 0.5, 0.05, None),
]


def batched_numpy(n: int, df: float, rho: float, p: float, m: int | None, replications: int) -> int:
    """The baseline: draw everything, and find the order statistics with np.partition."""
    # Batches that fit the cache are its fastest setting.
    rng, batch, count = np.random.default_rng(1), max(1, 16_000 // n), 0
    depth = m + 1 if m else round(n * p)
    for done in range(0, replications, batch):
        shape = (2, min(batch, replications - done), n)
        x, y = rng.standard_t(df, shape) if df < math.inf else rng.standard_normal(shape)
        y = rho * x + np.sqrt(1 - rho**2) * y
        tops = [np.partition(series, -depth)[:, -depth:] for series in (x, y, x + y)]
        var = [top[:, 0] for top in tops]
        if m:
            var = [
                top[:, 0] * (m / n / p) ** np.log(top[:, 1:] / top[:, :1]).mean(axis=1)
                for top in tops
            ]
        count += int((var[2] > var[0] + var[1]).sum())
    return count


def per_sample(run: Callable[[int], object], replications: int) -> float:
    """Return the processor time per sample: the best of three runs of at least 0.2 seconds."""
    times: list[float] = []
    while len(times) < 3:
        start = time.process_time()
        run(replications)
        elapsed = time.process_time() - start
        if elapsed < 0.2:
            times, replications = [], int(replications * min(20, 0.3 / max(elapsed, 1e-3)) + 1)
        else:
            times.append(elapsed / replications)
    return min(times)


def speed_up(n: int, df: float, rho: float, p: float, m: int | None) -> float:
    """Print one row, and return the baseline's time over ours."""
    model, start = StudentPair(df, rho), max(2, 2_000_000 // n)
    plain = per_sample(lambda size: batched_numpy(n, df, rho, p, m, size), start)
    ours = per_sample(
        lambda size: count_violations(model, n, 1 - p, size, m=m, method="right", rng=1, workers=1),
        start,
    )
    print(
        f"| {n} | {df:g} | {rho:g} | {p:g} | {m or ''} | {plain * 1e6:.1f} | {ours * 1e6:.2f} | "
        f"{plain / ours:.1f} |",
        flush=True,
    )
    return plain / ours


if __name__ == "__main__":
    print("| n | df | rho | p | m | NumPy, µs | Ours, µs | Ratio |\n" + "|---" * 8 + "|")
    cells = published_table("danielsson-2013-tables-1-3").query("table == 3 and tail_prob <= 0.001")
    ratios = [
        speed_up(cell.n, cell.df, cell.rho, cell.tail_prob, None) for cell in cells.itertuples()
    ]
    hard = [speed_up(*setting) for setting in HARD]
    print(
        f"\n{len(ratios)} cells of Table 3: geometric mean "
        f"{statistics.geometric_mean(ratios):.0f}, from {min(ratios):.0f} to {max(ratios):.0f}"
    )
    print(f"Hard settings: at least {min(hard):.2f}")
