"""Sparse linear algebra and the memory that the kernels work in."""
