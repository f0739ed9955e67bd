"""Running a method on several ranks."""
