"""Grades: points, the rubric, each student's status and the gradebook."""
