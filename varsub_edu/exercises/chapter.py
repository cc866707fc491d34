"""A chapter's exercises: how an author lists them, and how a student checks them."""

import importlib
import pkgutil
import random
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from varsub_edu._checks import check_count
from varsub_edu.exercises.kinds import Exercise, Feedback, Status

Recipe = Callable[..., Exercise]


@dataclass
class Catalogue:
    """The recipes of one chapter, in order. Each module chNN has one, named `catalogue`."""

    entries: list[tuple[Recipe, dict[str, Sequence[Any]]]] = field(default_factory=list)

    def add(self, **alternatives: Sequence[Any]) -> Callable[[Recipe], Recipe]:
        """List a recipe. The book uses its default arguments, and variants use `alternatives`."""

        def register(recipe: Recipe) -> Recipe:
            self.entries.append((recipe, alternatives))
            return recipe

        return register

    def make(self, variant: int) -> Iterator[Exercise]:
        """Yield the exercises. Only `random.random` is promised to repeat in every Python."""
        for recipe, alternatives in self.entries:
            draw = random.Random(f"{recipe.__name__} {variant}").random
            chosen = {
                name: values[int(draw() * len(values))] for name, values in alternatives.items()
            }
            yield recipe(**chosen) if variant else recipe()


def chapters() -> list[int]:
    """Return the numbers of the chapters that have exercises."""
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    return sorted(int(name[2:]) for name in names if re.fullmatch(r"ch\d\d", name))


def catalogue_of(chapter: int) -> Catalogue:
    """Return the recipes of a chapter."""
    catalogue: Catalogue = importlib.import_module(f"{__package__}.ch{chapter:02}").catalogue
    return catalogue


class Exercises:
    """The exercises of one chapter, and a record of how they have gone in this notebook.

    Parameters
    ----------
    chapter : int
        The chapter's number.
    variant : int
        0 gives the book's own exercises. Any other number gives some of them other parameters.

    Examples
    --------
    >>> exercises = Exercises(1)
    >>> exercises.check(1, "3,1")
    Correct.
    """

    def __init__(self, chapter: int, variant: int = 0) -> None:
        self.chapter = check_count(chapter, "chapter", 1, max(chapters()))
        self.variant = check_count(variant, "variant", 0)
        self._exercises = list(catalogue_of(self.chapter).make(self.variant))
        self._status: dict[int, Status] = {}

    def __getitem__(self, number: int) -> Exercise:
        return self._exercises[check_count(number, "number", 1, len(self._exercises)) - 1]

    def __iter__(self) -> Iterator[Exercise]:
        return iter(self._exercises)

    def check(self, number: int, answer: Any) -> Feedback:
        """Check the answer to an exercise. The reply is true if the answer is right."""
        feedback = self[number].check(answer)
        self._status[number] = feedback.status
        return feedback

    def progress(self) -> None:
        """Print which exercises are done, going by the latest check of each."""
        words = {
            Status.OPEN: "to do",
            Status.WRONG: "not yet",
            Status.RIGHT: "done",
            Status.WRITTEN: "written",
        }
        statuses = [self._status.get(number, Status.OPEN) for number, _ in enumerate(self, 1)]
        for number, (exercise, status) in enumerate(zip(self, statuses, strict=True), 1):
            print(f"{words[status]:<8} {self.chapter}.{number}  {exercise.title}")
        done = sum(status in (Status.RIGHT, Status.WRITTEN) for status in statuses)
        print(f"{done} of {len(statuses)} done")
