"""One module a kind of result, each with `describe` and `to_json`."""
