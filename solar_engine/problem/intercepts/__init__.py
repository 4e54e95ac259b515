"""An intercept for each level of a category, as fixed or as random effects."""
