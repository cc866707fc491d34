"""The three alternatives to the hypothesis that a risk measure has a given value."""

# For each alternative: the relation in the null hypothesis, and the one in the alternative.
ALTERNATIVES = {"two-sided": ("=", "!="), "greater": ("<=", ">"), "less": (">=", "<")}


def choose_pvalue(alternative: str, *, less: float, greater: float) -> float:
    """Return one of the one-sided p-values, or twice the smaller for a two-sided test."""
    both = min(1, 2 * min(less, greater))
    return float({"two-sided": both, "less": less, "greater": greater}[alternative])


def hypotheses(measure: str, level: float, value: float, alternative: str) -> str:
    """Return the first line of a printed result."""
    null, other = ALTERNATIVES[alternative]
    return f"H0: {measure} {null} {value:g} at level {level:g}, against {measure} {other} {value:g}"


def verdict(pvalue: float) -> str:
    """Return the decision of a 5% test."""
    return f"At 5%, H0 is {'rejected' if pvalue <= 0.05 else 'not rejected'}"
