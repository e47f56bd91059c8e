"""Figures: panels (`panel`), what they show (`view`), their colours (`scale`), a page (`sheet`).

Only `sheet` and the modules that it imports load Matplotlib.
"""
