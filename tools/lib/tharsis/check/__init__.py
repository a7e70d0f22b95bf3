"""`tharsis check`: every check that we have, and one verdict."""
