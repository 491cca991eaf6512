"""`grader serve`: problem sets over HTTP. It needs the `service` extra; it marks nothing."""
