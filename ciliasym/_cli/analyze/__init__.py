"""`ciliasym analyze`."""
