"""The figures of the Explore and Predict pages."""
