"""Reductions and scaling, each with its undo.

`driver` tries the reductions on a `workspace`. Each has a file of its own, and puts on the `tape` a record
that names the function which undoes it; `reduction` plays the tape backward. Singleton and parallel rows
share the undo in `bound_transfer`. Doubleton equations, singleton columns and free columns share the one in
`substitution`.
"""
