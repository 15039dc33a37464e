"""The errors that ciliasym raises on purpose."""


class InputError(ValueError):
    """An argument or a file is not usable. The message gives the value, why, and the fix."""


class LimitError(InputError):
    """A request is past a stated size limit."""


class FormatError(InputError):
    """A stored file is damaged, foreign, or of a newer format."""


class ConvergenceError(RuntimeError):
    """A calculation did not reach its tolerance, so it has no result to give."""


class ValidityWarning(UserWarning):
    """A theory was used outside its range, so its result may be far from the full model's."""
