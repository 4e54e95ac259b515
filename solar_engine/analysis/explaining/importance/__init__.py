"""Each term's share of a model's fit on unseen rows, by Shapley's value."""
