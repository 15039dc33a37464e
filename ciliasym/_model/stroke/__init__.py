"""The stroke: all that the fluid sees of a cilium, whatever its kind."""
