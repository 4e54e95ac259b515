"""The lasso on many resamples."""
