"""The release number, which every output header records."""

VERSION = "0.1.0"
