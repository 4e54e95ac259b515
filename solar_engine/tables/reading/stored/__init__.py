"""Files whose columns state their own types: Parquet, R, Stata, SPSS and SAS."""
