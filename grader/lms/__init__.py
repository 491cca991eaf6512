"""Files for learning management systems: grade imports, question banks and an autograder."""
