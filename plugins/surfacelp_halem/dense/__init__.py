"""HAlEM on a dense tableau, which is split by edges over ranks and threads."""
