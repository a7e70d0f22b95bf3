"""The search for a schedule that breaks a program. The searching itself is in tools/runtime/explore/."""
