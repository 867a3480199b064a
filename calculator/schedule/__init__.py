"""The Schedule and Cost tabs, and the schedule's API."""
