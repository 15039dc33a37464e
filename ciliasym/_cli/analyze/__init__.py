"""`ciliasym analyze`: its options, the summary of what it finds, and the printed report."""
