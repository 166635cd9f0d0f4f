"""Lifetimes from records: lives, repair histories, degradation readings and work orders."""
