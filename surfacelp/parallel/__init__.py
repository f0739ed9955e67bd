"""Ranks and threads as a tool: the executor, the launcher, and the wire."""
