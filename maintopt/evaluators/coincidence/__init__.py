"""How first failures coincide in a fleet that shares one maintenance unit.

After Rakowsky, On the prognosis of failure coincidences in multi-system scenarios (2007).
"""
