"""Reading the system and the composition of a table on a binary mixture."""
