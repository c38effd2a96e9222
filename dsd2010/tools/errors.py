"""The error that `dsd` shows to the user without a traceback."""


class UserError(Exception):
    """Its message names the cause and says what to do."""

    exit_code = 1
    kind = "input"  # for scripts, with --json


class LinkError(UserError):
    """No pit was found, its port was lost, or a board does not answer."""

    kind = "link"


class TableError(UserError):
    """The turntable refused a command, or did not get where it was sent."""

    exit_code = 3
    kind = "table"
