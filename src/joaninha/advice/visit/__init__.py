"""A whole visit: every pest that was counted, and one decision for the field."""
