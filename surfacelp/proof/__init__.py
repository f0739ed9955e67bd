"""The check of a method's claim, and its repair."""
