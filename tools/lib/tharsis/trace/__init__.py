"""From the kernel's events to timelines and findings.

replay.py follows the events and builds the history that model.py defines. jobs/ divides it into jobs, and
findings/ looks for trouble in it. terminal.py, svg.py, page.py and trace_events.py each draw the result in one
format.
"""
