"""The table of options, from which every front end is built.

One row gives an option's flag and its `--help`, its key in the API, its input and label on the
Advice page, its range, and its entry in the Python function's `help()`. To add an option:

1. Write its row in `sheet.py`, `model.py`, `practice.py` or `commands.py`, by its subject.
2. Add its typed keyword to the function. For a row of `practice.py`, add it to `PracticeOptions`
   and `Practice` in `data/practice.py`.
3. Translate the texts that `python scripts/untranslated.py` lists.

`--help` loads this package, so it must not import NumPy, pydantic or Babel.
"""
