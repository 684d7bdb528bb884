"""Why there is no answer."""


class Error(Exception):
    """Any failure of a computation. `help` says what can be done about it, if anything."""

    def __init__(self, message: str, help: str | None = None) -> None:
        super().__init__(message, help)
        self.message = message
        self.help = help

    def __str__(self) -> str:
        return f"{self.message} ({self.help})" if self.help else self.message


class ParseError(Error, ValueError):
    """A string is not an expression or a statement."""


class InvalidError(Error, ValueError):
    """The request is malformed: a wrong argument, say."""


class UndefinedError(Error, ArithmeticError):
    """No answer exists: log(0), or a series at an essential singularity."""


class UndecidedError(Error):
    """The answer turns on a zero or sign test that could not be settled."""


class UnsupportedError(Error, NotImplementedError):
    """An answer exists, of a kind that Branchwise does not compute."""


class LimitError(Error):
    """A limit would be passed."""


class TimeLimitError(Error, TimeoutError):
    """The timeout ran out."""
