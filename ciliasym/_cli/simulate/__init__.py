"""`ciliasym simulate`: its options, how a run is started or resumed, and the printed report."""
