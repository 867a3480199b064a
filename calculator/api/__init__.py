"""The JSON API's root and docs. Each feature has a `router`, which `root` joins."""
