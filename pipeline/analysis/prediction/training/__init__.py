"""Training the model on recommended values, and cross-validating it."""
