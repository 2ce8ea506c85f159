var a: array[1..3] of char; z: packed array[1..2] of char;
begin
  a[1] := 'a'; a[2] := 'b';
  pack(a, 1, z); writeln(z);
  pack(a, 2, z)
end.
