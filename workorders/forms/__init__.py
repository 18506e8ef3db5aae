"""Each operation's input, declared once for its page, its API route and its file columns."""
