"""`ciliasym simulate`."""
