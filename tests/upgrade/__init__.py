"""What a release stored still opens, whole, under the code of today."""
