"""From the forces of all cilia to the flow that each one feels."""
