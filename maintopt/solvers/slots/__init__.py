"""Starts for jobs that each hold one of some like units for a run of slots."""
