"""What the text of a header, a title or a footnote says."""
