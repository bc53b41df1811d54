"""The API, the jobs, the files, the pages and the command line."""
