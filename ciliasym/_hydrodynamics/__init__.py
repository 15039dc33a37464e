"""How cilia couple through the fluid, in pairs and summed over a lattice."""
