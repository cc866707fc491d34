"""Tests and confidence intervals for subadditivity, expected shortfall and VaR forecasts."""
