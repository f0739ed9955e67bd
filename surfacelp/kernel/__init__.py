"""What every compiled loop rests on: the model, the budget, memory, and every tolerance."""
