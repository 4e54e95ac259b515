"""All that we use of joblib beyond its public interface. Solar runs without it."""

import warnings
from typing import Any


def configured_dask_client() -> Any:
    """The client of an enclosing `joblib.parallel_config(backend="dask")`, or None."""
    try:
        from joblib.parallel import get_active_backend

        backend = get_active_backend()[0]
        return backend.client if "dask" in type(backend).__module__ else None
    except (ImportError, AttributeError, TypeError):
        warnings.warn(
            "Solar cannot see this joblib's Dask backend, so it ignores `parallel_config`. "
            'To use it, run: pip install "joblib==1.6.*"',
            stacklevel=1,
        )
        return None
