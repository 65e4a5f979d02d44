"""The one cocotb suite that serves every part and form. `runner.py` starts it."""
