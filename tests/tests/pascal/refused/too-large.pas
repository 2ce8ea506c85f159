var a: array[integer, integer] of integer; s: set of integer;
begin end.
