"""One reader for each format. All return the same frame."""
