"""Supply points, meters, reads and the monthly charge run."""
