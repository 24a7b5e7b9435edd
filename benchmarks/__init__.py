"""Speed, memory and full-size accuracy, each measured against its target in one run."""
