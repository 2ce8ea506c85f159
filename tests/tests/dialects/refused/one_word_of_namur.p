again: read
out i
ujp again
