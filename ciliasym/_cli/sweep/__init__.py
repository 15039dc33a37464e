"""`ciliasym sweep`."""
