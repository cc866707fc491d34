"""From notebooks to a built book, and to a student's own copy."""
