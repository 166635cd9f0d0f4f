"""What a programme is given, and its checks."""
