"""The compiled projection of one block of scenarios. Start reading at `year.py`."""
