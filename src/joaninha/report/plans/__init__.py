"""Release plans and orders, and the files in which a schedule is taken away."""
