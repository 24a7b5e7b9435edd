"""From a fund and its scenarios to the arrays that the kernel reads and writes."""
