"""The biology that several families share, each idea written once."""
