"""What a run is worth, and how far the model can be trusted."""
