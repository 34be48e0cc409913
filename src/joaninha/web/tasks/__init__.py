"""The work that runs in worker processes. Arguments and answers must be picklable."""
