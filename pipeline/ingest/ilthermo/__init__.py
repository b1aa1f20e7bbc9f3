"""NIST's ILThermo: the reader of its data sets, and their download."""
