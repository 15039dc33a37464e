"""Travelling waves of the full equation, and their Floquet-Bloch exponents."""
