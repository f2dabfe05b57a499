"""Finding equilibria, and classifying them."""
