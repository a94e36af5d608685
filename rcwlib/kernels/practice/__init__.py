"""Kernels that go beyond the paper: schedules, FIFO, SIEVE, Belady and expiry (chapters 11-13)."""
