"""Binary mixtures: excess properties, Redlich-Kister fits and the recommended surfaces."""
