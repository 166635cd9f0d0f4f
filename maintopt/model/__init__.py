"""What the kinds of problem share. It knows no single kind."""
