"""The default method of integration."""
