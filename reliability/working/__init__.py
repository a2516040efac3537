"""Solving a diagram: its results, and the step-by-step working."""
