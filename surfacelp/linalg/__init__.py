"""The sparse LU of a basis, its updates, and iterative refinement."""
