"""What each term adds to a model, and how its effect is quoted."""
