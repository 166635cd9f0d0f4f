"""Readings of something that drifts toward a limit."""
