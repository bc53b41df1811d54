"""From the bytes of a request to a job ready to store. It runs in a child process, under limits."""
