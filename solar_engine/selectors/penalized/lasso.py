"""The cross-validated lasso."""

from typing import ClassVar

from solar_engine.selectors.penalized.path_selector import PathSelector


class LassoSelector(PathSelector):
    """The lasso [1]_, with its penalty chosen by cross-validation.

    It minimises ``RSS / (2 n) + alpha * sum(|b|)`` on standardised columns, along a grid of
    penalties like glmnet's [2]_. Each fold is standardised anew.

    With `column_groups` it is the group lasso [3]_. Each column group is made orthonormal [4]_,
    and is penalised by the length of its coefficients times the square root of its rank.

    References
    ----------
    .. [1] Tibshirani, R. (1996). "Regression shrinkage and selection via the lasso". Journal of
           the Royal Statistical Society, Series B.
    .. [2] Friedman, J., Hastie, T. and Tibshirani, R. (2010). "Regularization paths for
           generalized linear models via coordinate descent". Journal of Statistical Software.
    .. [3] Yuan, M. and Lin, Y. (2006). "Model selection and estimation in regression with grouped
           variables". Journal of the Royal Statistical Society, Series B.
    .. [4] Simon, N. and Tibshirani, R. (2012). "Standardization and the group lasso penalty".
           Statistica Sinica.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import LassoSelector
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = LassoSelector(rule="1se", random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model = model.set_params(column_groups=[[1, 2]]).fit(X, y)
    >>> model.get_support()[:3].tolist()  # column 2 comes in with column 1
    [True, True, True]
    """

    _takes_any_family: ClassVar[bool] = True
    _runs_on_moments: ClassVar[bool] = True
