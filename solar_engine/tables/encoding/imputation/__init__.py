"""Imputing missing numbers from the other predictors, and never from the response."""
