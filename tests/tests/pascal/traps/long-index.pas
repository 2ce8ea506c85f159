var a: int64; t: array[0..3] of integer;
begin
  a := int64(1) shl 32;
  t[a] := 1
end.
