"""Models of joint losses, and counts of the samples in which estimated VaR is superadditive."""
