"""A problem set as a quiz that Moodle or Canvas can import."""
