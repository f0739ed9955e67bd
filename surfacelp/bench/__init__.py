"""Races methods against each other and against other solvers, for `surfacelp compare` and `bench`."""
