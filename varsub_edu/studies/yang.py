"""The backtests of Yang et al. (2025), on the bundled prices of 2014 to 2022.

The slides use other tickers and run to 2025, so their figures can be compared in kind only. These
studies draw nothing at random. A standard error is that of a rate over independent days.
"""

import pandas as pd
from numpy.random import Generator

from varsub_edu.backtest.diagnostics import compare_forecasts
from varsub_edu.backtest.forecasts import MODELS, rolling_var
from varsub_edu.backtest.portfolio import LEVELS, backtest_portfolio
from varsub_edu.data.markets import load_prices
from varsub_edu.data.published import published_table
from varsub_edu.measures.returns import to_returns
from varsub_edu.studies.study import Row, Study
from varsub_edu.studies.verdicts import rate

START = "2013-12-31"

# For each style: the slides' ticker, the bundled one that takes its place, and the weight.
STYLES = {
    "Balanced": [("SPY", "SP500", 0.5), ("QQQ", "MTUM", 0.3), ("IWM", "SIZE", 0.2)],
    "Value": [("BRK-B", "VLUE", 0.34), ("JPM", "JPM", 0.33), ("WMT", "WMT", 0.33)],
    "Growth": [("AAPL", "AAPL", 0.34), ("MSFT", "MSFT", 0.33), ("GOOGL", "QUAL", 0.33)],
    "Stable": [("JNJ", "JNJ", 0.34), ("PG", "PG", 0.33), ("KO", "KO", 0.33)],
    "High beta": [("TSLA", "AMD", 0.4), ("QQQ", "MTUM", 0.35), ("IWM", "SIZE", 0.25)],
    "Small size": [("INMD", "BBY", 0.34), ("CELH", "AMD", 0.33), ("PLUG", "RRC", 0.33)],
}
SINGLES = {"SPY": "SP500", "XOM": "XOM", "IWM": "SIZE", "TSLA": "AMD"}
WORDS = {
    "Days": "days",
    "Kupiec p": "kupiec_p",
    "Independence p": "independence_p",
    "Total shortfall": "total_shortfall",
    "Largest shortfall": "largest_shortfall",
}


def _figures(row: pd.Series) -> Row:
    return (
        {ours: row[theirs] for theirs, ours in WORDS.items()}
        | {"breaches": row["Breaches"]}
        | rate(row["Breaches"], row["Days"])
    )


def _portfolio(cell: Row, _rng: Generator) -> list[Row]:
    weights = {ticker: weight for _, ticker, weight in STYLES[cell["style"]]}
    result = backtest_portfolio(load_prices(list(weights), start=START), weights, method="linear")
    printed = published_table("yang-2025-portfolios").set_index(["portfolio", "method", "level"])
    failures, rows = result.failures(), []
    for level in LEVELS:
        table, overlap = result.breaches(level), result.overlap(level)
        for model in overlap.index:
            row = {"style": cell["style"], "model": model, "level": level} | _figures(
                table.loc[model, "direct"]
            )
            summed = table.loc[model, "summed"]
            row |= {
                "summed_rate": summed["Breach rate"],
                "summed_kupiec_p": summed["Kupiec p"],
                "summed_shortfall": summed["Total shortfall"],
            }
            row |= dict(
                zip(
                    ("failure_rate", "mean_failure", "largest_failure"),
                    failures.loc[model, level],
                    strict=True,
                )
            )
            row |= {f"overlap_{count}": days for count, days in overlap.loc[model].items()}
            row["failed_fits"] = len(result.notes) if model == "GJR" else 0
            if (key := (cell["style"], model, level)) in printed.index:
                breach_rate, shortfall = printed.loc[key]
                row |= {
                    "published": breach_rate,
                    "published_shortfall": shortfall,
                    "verdict": "other data",
                }
            rows.append(row)
    return rows


def _single(cell: Row, _rng: Generator) -> list[Row]:
    returns = to_returns(load_prices(cell["ticker"], start=START), log=True)
    forecasts = {
        model.upper(): rolling_var(returns, 0.95, model=model, method="linear") for model in MODELS
    }
    forecasts["GJR, plain t"] = rolling_var(returns, 0.95, model="gjr", rescale=False)
    printed = published_table("yang-2025-methods").set_index("method")[
        "breach_rate"
    ]  # pooled over four assets
    return [
        {"ticker": cell["ticker"], "model": model, "level": 0.95}
        | _figures(row)
        | {
            "failed_fits": len(forecasts[model].attrs["failed_fits"]),
            "published": printed[model.partition(",")[0]],
            "verdict": "other data",
        }
        for model, row in compare_forecasts(returns, forecasts, 0.95).iterrows()
    ]


STUDIES = [
    Study(
        "yang-2025-single-assets",
        "Three VaR models on an index, a fund and two stocks",
        lambda: [{"ticker": ticker, "replications": 1} for ticker in SINGLES.values()],
        _single,
    ),
    Study(
        "yang-2025-portfolios",
        "Breaches and subadditivity failures in six styles",
        lambda: [{"style": style, "replications": 1} for style in STYLES],
        _portfolio,
    ),
]
