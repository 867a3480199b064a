"""The `bankersyear` command, on a server whose date is always August 15, 2026."""

from datetime import UTC, datetime

from calculator.cli import main
from calculator.hosting import today

if __name__ == "__main__":
    today.now = lambda: datetime(2026, 8, 15, 18, tzinfo=UTC)
    main()
