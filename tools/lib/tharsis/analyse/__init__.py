"""Response-time analysis, for `tharsis analyse`.

A task set (model.py) comes from a file (task_file.py, which running.py also runs) or from a trace: experiment.py finds
the tasks that ran together, measured.py takes their figures, and assumptions.py says which the theory does not cover.
blocking.py, fixed.py and edf.py are the textbook's formulas, bounds.py applies them, and result.py sets them beside the
run. advice.py asks what would happen to other sets. report.py, steps.py, verdict.py and sheet.py say it all.
"""
