"""What each column of a section holds, and which are read."""
