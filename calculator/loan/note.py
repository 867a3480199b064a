"""One notice above a schedule."""

from typing import NamedTuple


class Note(NamedTuple):
    """`lead` fits on a line and `rest` is folded. `action` names a link that makes `change`.

    With `updates`, the action is to update the index histories. With a `route`, it leads there.
    """

    lead: str
    rest: str = ""
    action: str = ""
    change: str = ""
    warns: bool = True
    updates: bool = False
    route: str = ""
