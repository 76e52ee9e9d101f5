"""The moves. Each keeps its machine's rules, and gives the change in cost that it made: 0 if it was rejected.

A move is rejected if it costs more than `threshold`. A new one needs a file here, a branch in `kernel`, and a
row in the test that compares each move with a full recount.
"""
