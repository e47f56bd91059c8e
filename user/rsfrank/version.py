"""The release number, which every output header records."""

VERSION = "0.2.0"
