; Only a label.
start:
