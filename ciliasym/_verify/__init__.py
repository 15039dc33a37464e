"""Check the results against independent calculations."""
