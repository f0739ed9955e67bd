"""What the methods share: the vertex, its edges, the start stage and the scroll."""
