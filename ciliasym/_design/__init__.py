"""Find a carpet that carries a wanted wave."""
