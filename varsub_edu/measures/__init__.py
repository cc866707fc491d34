"""Value at risk and expected shortfall: of samples, of laws, of sums and in the worst case."""
