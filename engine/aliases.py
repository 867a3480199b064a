"""Import paths of earlier releases. Each gives the very module that has taken its place."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "calculator.database": "calculator.hosting.database",
    "calculator.environment": "calculator.hosting.environment",
    "calculator.limits": "calculator.hosting.limits",
    "calculator.links": "calculator.loan.links",
    "calculator.logs": "calculator.hosting.logs",
    "calculator.middleware": "calculator.hosting.middleware",
    "calculator.parsing": "calculator.text.parsing",
    "calculator.refusals": "calculator.hosting.refusals",
    "calculator.server": "calculator.hosting.server",
    "engine.accrual": "engine.amortization.accrual",
    "engine.actuarial": "engine.analysis.apr",
    "engine.business_days": "engine.conventions.business_days",
    "engine.comparison": "engine.analysis.comparison",
    "engine.costs": "engine.analysis.costs",
    "engine.daycount": "engine.conventions.daycount",
    "engine.debt_service": "engine.analysis.coverage",
    "engine.discount": "engine.amortization.discount",
    "engine.errors": "engine.basics.errors",
    "engine.events": "engine.terms.events",
    "engine.frequency": "engine.conventions.frequency",
    "engine.insights": "engine.analysis.what_if",
    "engine.ledger": "engine.amortization.ledger",
    "engine.loan": "engine.terms.loan",
    "engine.money": "engine.basics.money",
    "engine.notices": "engine.analysis.warnings",
    "engine.periods": "engine.amortization.periods",
    "engine.prepayment": "engine.analysis.payoff",
    "engine.race": "engine.analysis.break_even",
    "engine.revision": "engine.analysis.revision",
    "engine.rules": "engine.terms.validation",
    "engine.schedule": "engine.amortization.schedule",
    "engine.search": "engine.basics.search",
    "engine.sizing": "engine.amortization.sizing",
    "engine.solver": "engine.analysis.solver",
    "engine.timeline": "engine.amortization.timeline",
    "engine.values": "engine.basics.values",
    "engine.words": "engine.basics.words",
    "engine.year_end": "engine.books.year_end",
}


class _Aliases(MetaPathFinder, Loader):
    """Loads a module only when its old name is asked for, so the engine never loads Django."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def attribute(package: str, name: str) -> ModuleType:
    """A package's `__getattr__`, for programs that write `engine.money` after `import engine`."""
    if f"{package}.{name}" not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


sys.meta_path.insert(0, _Aliases())
