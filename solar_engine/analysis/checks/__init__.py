"""Checks of the fit of a yes-or-no outcome, a count or a survival time."""
