"""The command `ciliasym sweep`: its options, and what it writes and prints."""
