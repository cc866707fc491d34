"""Rolling VaR forecasts, and how well they did."""
