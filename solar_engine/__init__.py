"""Find which columns of a table really explain an outcome.

The names in `__all__` are the public interface. The subpackages are internal and may change.
"""

from solar_engine.lazy import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__)  # `__init__.pyi` lists them
