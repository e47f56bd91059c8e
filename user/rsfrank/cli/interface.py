"""What a command looks like from outside: its name, its documentation and its parameters."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from rsfrank.params import Param


@dataclass(frozen=True)
class Interface:
    """All that the manual and a call need to know of a program.

    `stdin` and `stdout` say whether those carry RSF. `positional` names a list parameter that
    also takes the words without `=`, as the file names of sfcat do. With nothing on stdin, the
    first of those words is the input.
    """

    name: str
    summary: str
    _: KW_ONLY
    description: str = ""
    example: str = ""
    params: Sequence[Param] = ()
    stdin: bool = True
    stdout: bool = True
    positional: str | None = None

    def __post_init__(self) -> None:
        names = [param.name for param in self.params]
        if repeated := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"{self.name} has two parameters named {repeated.pop()}")
