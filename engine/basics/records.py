"""Named tuples that gain attributes and keep their released length."""

from inspect import get_annotations
from typing import Any, ClassVar, Self


class WithAttributes(tuple[Any, ...]):
    """Goes before a named tuple among a class's bases. The class annotates its further attributes.

    Programs unpack the tuple's own fields. The attributes are as fixed as those are, and like them
    are compared, shown, and kept or changed by `_replace`.
    """

    _attributes: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        own = {name: getattr(cls, name) for name in get_annotations(cls)}
        cls._attributes = getattr(cls, "_attributes", {}) | own

    def _replace(self, /, **changes: Any) -> Self:
        attributes = dict(vars(self))
        for name in changes.keys() & self._attributes.keys():
            attributes[name] = changes.pop(name)
        record: Self = super()._replace(**changes)  # type: ignore[misc]
        vars(record).update(
            (name, value) for name, value in attributes.items() if value != self._attributes[name]
        )
        return record

    __replace__ = _replace

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed. Use _replace({name}=...).")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WithAttributes) and vars(self) != vars(other):
            return False
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        attributes = "".join(f", {name}={value!r}" for name, value in vars(self).items())
        return f"{super().__repr__()[:-1]}{attributes})"
