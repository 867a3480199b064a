"""The WSGI application, for other servers."""

from calculator.hosting.application import application

__all__ = ["application"]
