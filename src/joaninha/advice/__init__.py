"""The main job: from counts to a decision, for one field or many."""
