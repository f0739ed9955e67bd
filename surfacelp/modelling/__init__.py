"""What the adapters for modelling libraries share: models as arrays, re-solves, and explanations."""
