"""The Data page's grid of variables, and the dialogs that it opens."""
