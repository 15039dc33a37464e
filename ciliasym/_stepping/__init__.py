"""Follow an array through time: `simulate`, the stepper behind it, and three integrators."""
