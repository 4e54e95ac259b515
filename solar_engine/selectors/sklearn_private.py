"""All that we use of scikit-learn beyond its public interface."""

import sklearn
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted

from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Mask

if not hasattr(SelectorMixin, "_get_support_mask"):
    raise InputError(
        f"Solar does not work with scikit-learn {sklearn.__version__}. "
        'Run: pip install "scikit-learn==1.9.*"'
    )


class SupportMixin(SelectorMixin):
    """Gives `get_support`, `transform` and their relatives to an estimator that sets `_support`."""

    _support: Mask

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        return self._support.copy()
