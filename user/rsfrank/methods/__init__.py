"""The mathematics, one file per method. It sees frequency slices, and never a file or a tile."""
