"""Second routes to results of the stages. A slip in either route stops the derivation."""
