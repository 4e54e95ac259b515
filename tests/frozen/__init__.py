"""Every method's answers on a few seeded tables. `make frozen` renews them and shows what moved.

answers.json holds those of the first release, and is never rewritten. later_answers.json holds the
ones that were added or deliberately changed since.
"""
