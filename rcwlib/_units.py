"""Lengths of time, and the days of the week."""

HOUR, DAY, WEEK = 3600.0, 86_400.0, 604_800.0  # seconds
MONDAY = 4 * DAY  # time 0 is 1 January 1970, a Thursday
HOURS_A_WEEK, MINUTES_A_DAY, MINUTES_A_WEEK = 168, 1440, 10_080
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
