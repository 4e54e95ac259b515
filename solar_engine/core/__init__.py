"""Arrays in, arrays out: the numerical work that every selector builds on."""
