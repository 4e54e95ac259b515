"""A file for each command, named as the command is, with its `add_flags` and `run`."""

COMMANDS = {
    "app": "open the app (the default)",
    "inspect": "show how a file is read",
    "select": "select variables",
    "infer": "get p-values that allow for the selection",
    "effect": "estimate the effect of one variable",
    "alternatives": "find models that fit as well",
    "export": "write the files of a saved analysis",
    "predict": "predict new rows with a saved analysis",
    "study": "simulate an example of the papers",
}
