"""From a premise to SymPy expressions. Nothing here proves, prints or generates."""
