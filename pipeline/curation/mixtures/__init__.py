"""Binary mixtures, curated after the pure liquids so that they change nothing of those."""
