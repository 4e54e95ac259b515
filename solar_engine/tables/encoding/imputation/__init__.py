"""Estimating missing numbers from the other predictors. The response never comes here."""
