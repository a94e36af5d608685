"""The commands for instructors: `run.py exam` and `run.py progress`."""
