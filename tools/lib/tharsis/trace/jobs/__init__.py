"""Divides threads' work into jobs.

No call says "this job is done", so jobs are recognised by how periodic threads are written. patterns.py knows
each way, tasks.py chooses among them, and accounts.py says where each job's time went.
"""
