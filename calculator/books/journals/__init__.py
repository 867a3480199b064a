"""Journal entries as the files that accounting programs import."""
