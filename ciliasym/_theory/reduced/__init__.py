"""Waves and pairs under the phase-averaged theories."""
