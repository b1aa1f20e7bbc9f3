"""What was not understood, and may mean that values are not those of the pure liquid.

The other packages list the words that mean something. This one lists those that are harmless, so
that a word which nobody foresaw leads to a refusal.
"""
