"""Multiple imputation for the tests: chained equations that draw each missing value many times."""
