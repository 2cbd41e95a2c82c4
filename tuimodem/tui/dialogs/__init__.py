"""What can be open over the panels: a list to pick from, a form, a page to read, a search."""
