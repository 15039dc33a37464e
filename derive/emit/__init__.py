"""From SymPy expressions to NumPy source."""
