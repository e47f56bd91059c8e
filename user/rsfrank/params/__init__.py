"""Parameters. Each is declared once, as a `Param`, and all that users see of it comes from that."""

from rsfrank.params.param import Param

__all__ = ["Param"]
