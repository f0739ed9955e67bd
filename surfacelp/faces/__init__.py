"""Cones of feasible directions, and projections onto faces."""
