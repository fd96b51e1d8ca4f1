"""Checking statements under time and memory limits, in worker processes."""
