"""The methods that the papers compare rank reduction with, and source blending."""
