"""Waves of cilia whose forces are solved together, found on the arrays that they fit."""
