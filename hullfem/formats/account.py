"""The account that a reader of geometry gives of a file."""

from dataclasses import dataclass, field


@dataclass
class Account:
    """What was made of a file. Each entry is a whole sentence.

    Attributes:
        understood: How the file was read.
        doubts: Whatever may have been meant otherwise, with the way to say so.
        left_out: What the file has, and a model made from it does not.
    """

    understood: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
