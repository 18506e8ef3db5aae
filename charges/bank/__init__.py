"""Bank statements, and reconciling them with the payments that billing holds."""
