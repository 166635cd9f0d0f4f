"""One option for each item, where measure 0 is not a sum but a function of all the items' own.

Measure 0 of an option is its *loss*: it holds with the chance exp(-loss), independently of the others. The
*risk* of a plan is the loss of the whole, which a coupling gives from those chances.
"""
