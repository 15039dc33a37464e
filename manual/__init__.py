"""What writes the generated pages of docs/, and builds the site from them."""
