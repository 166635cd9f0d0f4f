"""The version of the package, and of the formats that users store."""

VERSION = "0.1.0"
FORMAT = 1
