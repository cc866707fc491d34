"""The simulation design of Hofert (2024), and a study of the test with estimated margins."""

import math
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy import stats

from varsub_edu.inference.power import SCRAMBLES, power_from_probability, sum_probability
from varsub_edu.inference.subadditivity import subadditivity_test
from varsub_edu.simulation.copulas import FAMILIES, make_copula
from varsub_edu.studies.study import Row, Study
from varsub_edu.studies.verdicts import rate, verdict

MARGINS = {"N(0,1)": stats.norm(), "t4": stats.t(4), "Par(2)": stats.lomax(2)}
TAUS, DIMENSIONS, SIZES = (0.2, 0.5, 0.8), (4, 20, 100), (1000, 10_000)
LEVELS = (0.5, 0.55, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.975, 0.99, 0.995, 0.999)
ELLIPTICAL = {("normal", "N(0,1)"), ("t", "t4")}

LAWS = {"Cauchy": stats.cauchy(), "normal": stats.norm(), "Pareto(1/2)": stats.pareto(0.5)}


def _design() -> list[Row]:
    """Here `replications` counts Sobol points. A few losses need more, as less averages out."""
    return [
        {
            "family": family,
            "margin": margin,
            "tau": tau,
            "d": d,
            "replications": {4: 2**15, 20: 2**12, 100: 2**11}[d],
        }
        for family, margin, tau, d in product(FAMILIES, MARGINS, TAUS, DIMENSIONS)
    ]


def _curves(cell: Row, rng: Generator) -> list[Row]:
    """Estimate F_S(s) at each level, and derive the paper's three curves from it."""
    copula, margin, d, rows = (
        make_copula(cell["family"], cell["tau"]),
        MARGINS[cell["margin"]],
        cell["d"],
        [],
    )
    for level in LEVELS:
        ours, error = sum_probability(copula, margin, d, level, cell["replications"], rng)
        row = cell | {"level": level, "ours": ours, "standard_error": error}
        for n in SIZES:
            test = power_from_probability(ours, error, n, level)
            figures = {
                "power": test.power,
                "pvalue": test.mean_pvalue,
                "infinite": test.infinite_share,
            }
            row |= {f"{name}_{n}": round(value, 4) for name, value in figures.items()}
        if (cell["family"], cell["margin"]) in ELLIPTICAL:  # the sum is then a multiple of one loss
            exact = margin.cdf(d * margin.ppf(level) / math.sqrt(d + d * (d - 1) * copula.rho))
            # Below 1e-6 the root finder's tolerance counts for more than the sampling error.
            row |= {
                "exact": exact,
                "verdict": verdict(ours - exact, max(error, 1e-6), SCRAMBLES - 1),
            }
        rows.append(row)
    return rows


def _margin_cells() -> list[Row]:
    cases = [("normal", 0.5), ("Cauchy", 0.95), ("Cauchy", 0.99), ("Pareto(1/2)", 0.95)]
    return [{"law": law, "level": level, "n": 1000, "replications": 2000} for law, level in cases]


def _estimated_margins(cell: Row, rng: Generator) -> list[Row]:
    """Run three versions of the 5% test on the same independent pairs."""
    law, level, pvalues = LAWS[cell["law"]], cell["level"], []
    for sample in law.rvs((cell["replications"], cell["n"], 2), random_state=rng):
        known = subadditivity_test(sample, level, marginal_vars=[law.ppf(level)] * 2)
        estimated = subadditivity_test(sample, level, rng=rng)
        pvalues.append([known.pvalue, stats.norm.cdf(estimated.statistic), estimated.pvalue])
    rejections = (np.array(pvalues) < 0.05).sum(axis=0)
    return [
        cell | {"margins": name} | rate(count, cell["replications"])
        for name, count in zip(("known", "plugged in", "bootstrap"), rejections, strict=True)
    ]


STUDIES = [
    Study(
        "hofert-2024-figures-1-9",
        "Power, p-value and infinite statistics under copulas",
        _design,
        _curves,
    ),
    Study(
        "hofert-2024-estimated-margins",
        "Size and power when the margins are estimated",
        _margin_cells,
        _estimated_margins,
    ),
]
