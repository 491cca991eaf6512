"""The HTTP side: the JSON API, and pages for students and instructors."""
