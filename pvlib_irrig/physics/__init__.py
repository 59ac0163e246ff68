"""The panel, its heat balance, and how that is stepped in time."""
