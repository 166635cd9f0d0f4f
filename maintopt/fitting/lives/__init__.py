"""Tables of lives: how long each unit lasted, or has lasted so far."""
