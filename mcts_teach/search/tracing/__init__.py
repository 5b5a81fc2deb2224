"""A record of each step of a search, for the widgets."""
