"""The pages of one request. The lists of many are in `desk`."""
