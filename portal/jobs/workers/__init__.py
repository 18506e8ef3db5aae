"""What runs the jobs: the Celery worker and beat, the sweep that mends what they miss, and their health."""
