"""The modes: one folder for each family, and one table that lists them."""
