"""The words and tables of a model that is taken apart."""
