"""One solve from end to end, here or on ranks; and many solves."""
