"""Work orders, as an asset system exports them."""
