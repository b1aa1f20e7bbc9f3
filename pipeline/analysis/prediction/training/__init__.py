"""Learning the model from recommended values, and measuring it on liquids left out."""
