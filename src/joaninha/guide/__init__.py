"""Holds a field's records against the guide's levels. It is arithmetic, and uses no model."""
