"""Tests of the variables that a method selected."""
