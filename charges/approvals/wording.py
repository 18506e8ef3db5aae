WAITING = "This needs a second person. It is waiting under Approvals."
