"""Travelling waves, their frequency and their stability."""
