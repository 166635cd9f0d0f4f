"""One file a version. A released one never changes."""
