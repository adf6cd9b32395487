"""What a fleet and its timetable change in any method's rotations."""
