"""One record for each student, and the one function that marks it, for every route."""
