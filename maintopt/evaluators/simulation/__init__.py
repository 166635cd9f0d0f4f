"""Plans played out by drawing lives. It shares only the lifetimes with the formulas, so it can check them."""
