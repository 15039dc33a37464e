"""The flow that cilia drive, and what it costs."""
