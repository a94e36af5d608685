"""Clocks and calendars: time zones, the holes in a log, series of counts, and typical weeks."""
