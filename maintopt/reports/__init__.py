"""A result as terminal text, HTML, xlsx, CSV or JSON. Knows no single kind."""
