"""The sources' tables and figures: where the book treats each, and how its run came out."""

from typing import NamedTuple

import pandas as pd

from varsub_edu.studies.study import load_results


class Item(NamedTuple):
    """`rows` is a query that picks the item's cells from its study, if they are to be judged."""

    name: str
    chapter: int
    study: str = ""
    rows: str = ""
    remark: str = ""


ALL = "cell >= 0"
ITEMS = {
    "danielsson-2013": [
        *(Item(f"Table {i}, HS", 5, "tables-1-3", f"table == {i}") for i in (1, 2, 3)),
        *(
            Item(
                f"Table {i}, EVT",
                6,
                "tables-4-5",
                f"table == {i} and estimator != 'EVT threshold'",
                "anchored at the last loss",
            )
            for i in (4, 5)
        ),
        Item("Table 6, stock pairs", 6, "table-6", remark="too few pairs to judge"),
        Item("Figure 1, sizes", 5),
        Item("Figure 2, the J-curve", 5, "figure-2"),
        Item("Figure 3, the fitted tail", 6),
        Item("Figure 4, bounds", 6),
    ],
    "danielsson-2005": [
        *(
            Item(
                f"Table {i}, Student-t",
                5,
                "tables-1-2",
                f"table == {i} and reading == 'as printed'",
            )
            for i in (1, 2)
        ),
        Item("Table 3, jumps", 5, "table-3", ALL),
        Item("Table 4, BEKK", 5, "table-4", ALL, "fitted to other shares"),
    ],
    "hofert-2024": [
        Item("Figures 1–3, power", 8, "figures-1-9"),
        Item("Figures 4–6, p-values", 8, "figures-1-9"),
        Item("Figures 7–9, infinite T", 8, "figures-1-9"),
        Item("Their elliptical cases", 8, "figures-1-9", ALL, "against the closed form"),
    ],
    "vekas-2015": [
        Item("Table 1, the law of Z", 9, "table-1", "draws == 'antithetic'"),
        Item("Figure 1, power", 9, "figure-1"),
        Item("Figure 2, small samples", 9, "figure-2"),
    ],
    "yang-2025": [
        Item("Returns against VaR, and severity, four assets", 10, remark="other data"),
        Item("Comparison of the models", 10, "single-assets", remark="other data"),
        Item("Portfolio VaR at 95% and 99%", 11, remark="other data"),
        Item("Breach and shortfall tables", 11, "portfolios", remark="other data"),
        Item("Failure rate against level, by style", 11, "portfolios", remark="does not reproduce"),
    ],
}


def outcome(work: str, item: Item) -> str:
    """Count the cells that agree, or say in what other way the item is repeated."""
    if not item.study:
        words = "Drawn live"
    elif not item.rows:
        words = f"{len(load_results(f'{work}-{item.study}')):,} results recorded"
    else:
        verdicts = load_results(f"{work}-{item.study}").query(item.rows)["verdict"].dropna()
        words = f"{(verdicts == 'agrees').sum()} of {len(verdicts)} cells agree"
    return f"{words}; {item.remark}" if item.remark else words


def inventory(work: str) -> pd.DataFrame:
    """Return the chapter and the outcome of each of a work's experiments."""
    rows = {item.name: (item.chapter, outcome(work, item)) for item in ITEMS[work]}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Chapter", "Outcome"])
