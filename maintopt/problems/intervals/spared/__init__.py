"""The search where the parts stand in a structure, so that their losses do not add up."""
