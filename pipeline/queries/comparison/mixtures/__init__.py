"""What `compare` gives for a table of binary mixtures."""
