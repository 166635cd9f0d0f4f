"""``review``: what an export of work orders says of its own quality, the programme, and the worst assets."""
