"""The reliability of deflection and crack width, as part of a reliability study."""
