"""From the mathematics to proved statements: each topic's `claims()` lists them, or raises."""
