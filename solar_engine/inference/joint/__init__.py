"""Tests of several terms at once: groups of correlated ones, and the whole model."""
