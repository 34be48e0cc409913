"""Running independent jobs on several cores or on a cluster, and resuming them."""
