"""Jobs: their store, their queue, and the workers and child processes that run them."""
