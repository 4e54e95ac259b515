"""One scikit-learn estimator a file, on one small base class."""
