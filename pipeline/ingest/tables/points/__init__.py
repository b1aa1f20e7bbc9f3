"""From the cells of a section to its series of points."""
