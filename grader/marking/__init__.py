"""Tolerances, carried-forward credit, diagnosis and class policy. No input or output."""
