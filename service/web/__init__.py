"""The pages, served on the API's own URLs."""
