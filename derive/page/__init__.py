"""The derivation page: its Markdown and LaTeX, its opening, and its sketch."""
