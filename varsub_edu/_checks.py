"""Argument checks. Every error names the argument, its value and the remedy."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Frozen: TypeAlias = Any  # scipy.stats has no public type for a frozen distribution


def check_number(
    value: object, name: str, low: float = -math.inf, high: float = math.inf, *, ends: str = "()"
) -> float:
    """Return `value` as a float between `low` and `high`; a bracket in `ends` admits that end."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a single number, got {value!r}.")
    number = float(value)
    above = number >= low if ends[0] == "[" else number > low
    below = number <= high if ends[1] == "]" else number < high
    if not (above and below):
        raise ValueError(
            f"{name} must lie in {ends[0]}{low:g}, {high:g}{ends[1]}, got {value}. "
            "Pass a number in that range."
        )
    return number


def check_level(level: object, name: str = "level") -> float:
    """Return a probability strictly between 0 and 1, and recognise a percentage."""
    if isinstance(level, Real) and 1 < float(level) < 100:
        raise ValueError(
            f"{name} must lie strictly between 0 and 1, got {level}. "
            f"For {level}%, write {name}={float(level) / 100:g}."
        )
    return check_number(level, name, 0, 1)


def check_count(value: object, name: str, least: int = 1, most: float = math.inf) -> int:
    """Return a whole number from `least` to `most`. A float such as 1e6 will do."""
    number = check_number(value, name)
    if not number.is_integer() or not least <= number <= most:
        span = f"of at least {least:,}" if math.isinf(most) else f"from {least:,} to {int(most):,}"
        raise ValueError(f"{name} must be a whole number {span}, got {value}.")
    return int(number)


def check_choice(value: object, name: str, choices: Collection[str]) -> None:
    """Refuse a value that is not one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}.")


def as_sample(data: object, name: str = "losses", *, dimensions: Collection[int] = (1,)) -> Floats:
    """Return a list, array or pandas object as a non-empty array of finite floats."""
    if np.ma.is_masked(data):
        raise ValueError(f"{name} has masked values. Drop them first, with .compressed().")
    try:
        raw = np.asarray(data)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"its type is {raw.dtype}")
        sample = raw.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must hold real numbers only ({error}). "
            "Drop missing values, and leave out columns of dates or text."
        ) from None
    if sample.ndim not in dimensions:
        wanted = " or ".join(f"{count}-D" for count in dimensions)
        raise ValueError(
            f"{name} must be {wanted}, a row per observation, got shape {sample.shape}."
        )
    if sample.size == 0:
        raise ValueError(f"{name} is empty. Pass at least one observation.")
    bad = ~np.isfinite(sample)
    if bad.any():
        what = "NaN" if np.isnan(sample[bad][0]) else "an infinite value"
        raise ValueError(
            f"{name} holds {what} in row {np.argwhere(bad)[0][0]} (counting from 0), and "
            f"{bad.sum()} such in all. Drop or fill those rows first, for example with .dropna()."
        )
    return sample


def is_distribution(candidate: object) -> bool:
    """Say whether `candidate` is a scipy.stats distribution, frozen or not."""
    return hasattr(candidate, "ppf") and hasattr(candidate, "isf")


def check_distribution(law: Frozen, name: str, *, continuous: bool = False) -> None:
    """Refuse anything but one scipy.stats distribution with valid parameters."""
    advice = "Pass a frozen distribution such as scipy.stats.t(3)."
    if not is_distribution(law):
        raise ValueError(f"{name} is a {type(law).__name__}. {advice}")
    try:
        median = law.ppf(0.5)
    except TypeError:
        raise ValueError(f"{name} has not been given its parameters. {advice}") from None
    if np.ndim(median) != 0 or not np.isfinite(median):
        raise ValueError(
            f"{name} needs one valid value for each parameter, but its median is {median}. {advice}"
        )
    if continuous and hasattr(law, "pmf"):
        raise ValueError(
            f"{name} is discrete, and a continuous law is needed here. "
            "For sums of discrete laws, use Discrete(values, probabilities) and a + b."
        )
