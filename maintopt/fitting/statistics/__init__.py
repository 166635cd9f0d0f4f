"""The estimators, over arrays of many series at once. They know nothing of files or reports."""
