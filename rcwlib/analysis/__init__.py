"""Predict a cache's performance without running it."""
