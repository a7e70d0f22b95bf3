"""Response-time analysis, for `tharsis analyse`.

A task set (model.py) comes from a file (task_file.py, which running.py also runs) or from a trace (measured.py).
blocking.py, fixed.py and edf.py are the textbook's formulas, and bounds.py applies them. advice.py asks what would
happen to other sets. report.py, steps.py and sheet.py put the results into words and figures.
"""
