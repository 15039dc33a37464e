"""From the mathematics to the functions to generate, in forms that keep their digits."""
