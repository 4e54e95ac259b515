"""The chance that each term belongs in the model, and credible sets of terms that overlap."""
