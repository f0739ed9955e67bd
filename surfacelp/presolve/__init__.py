"""Reductions and scaling, each with its undo."""
