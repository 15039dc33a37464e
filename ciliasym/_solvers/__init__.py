"""From forces at points to the flow at those points. `chooser` picks the quickest way."""
