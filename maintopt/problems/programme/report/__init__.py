"""The result of a dated programme: its tables, its sentences and its charts."""
