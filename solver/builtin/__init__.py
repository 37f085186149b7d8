"""Networks that ship with cyclewise, built from small tables and synthetic weather."""
