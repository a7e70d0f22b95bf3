"""Exercises, and the judging of answers to them. docs/teaching.md describes both."""
