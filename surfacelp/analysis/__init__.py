"""Answers that explain themselves: conflicts and ranging."""
