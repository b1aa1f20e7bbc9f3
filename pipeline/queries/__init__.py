"""What `get` and `compare` compute."""
