"""What the report's data files hold: the warehouse's tables, cut and nested for the pages."""
