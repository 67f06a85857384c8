"""From a statistical model and some members to a reliability problem."""
