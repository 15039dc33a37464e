"""From the mathematics and the proved claims to prose: each topic has a `section(claims)`."""
