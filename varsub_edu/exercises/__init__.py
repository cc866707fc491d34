"""The exercises and their checker. Start with ``Exercises(chapter)``."""

from varsub_edu.exercises.chapter import Exercises

__all__ = ["Exercises"]
