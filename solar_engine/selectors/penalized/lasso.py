"""The cross-validated lasso."""

from solar_engine.selectors.penalized.path_selector import PathSelector


class LassoSelector(PathSelector):
    """The lasso, with its penalty chosen by cross-validation. Each fold is standardised anew.

    Parameters
    ----------
    cv : int or splitter, default=10
    rule : "min" or "1se", default="min"
        The penalty of least error, or the largest within one standard error of that.
    keep, validation, random_state, n_jobs
        As for every selector.

    Attributes
    ----------
    alpha_ : float
        The chosen penalty on standardised columns, on the scale of glmnet's lambda.
    coef_ : ndarray of shape (n_columns,)
        The penalised coefficients, in the data's units.
    intercept_ : float
    """
