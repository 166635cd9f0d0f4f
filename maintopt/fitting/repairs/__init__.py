"""Histories of units that are repaired and go on."""
