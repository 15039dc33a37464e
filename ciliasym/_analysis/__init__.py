"""The whole answer for one carpet: theory and simulation together."""
