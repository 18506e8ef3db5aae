"""Many requests at once: the home pages, the queue, search, the diary of visits and performance."""
