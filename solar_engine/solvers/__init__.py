"""Fitting a problem. Each compiled kernel lies beside the code that drives it."""
