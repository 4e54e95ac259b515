"""The table of terms: what each model says of each term, and how that is worked out."""
