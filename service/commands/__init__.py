"""What each command does. They are imported only when run, which keeps `--help` quick."""
