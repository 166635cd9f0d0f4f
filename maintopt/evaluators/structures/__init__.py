"""Reliability block diagrams, evaluated exactly.

A chance of working is passed around as its *loss*, -ln R. That one number stays accurate both where failure
is too rare for R to show it and where survival is too rare for 1 - R to.
"""
