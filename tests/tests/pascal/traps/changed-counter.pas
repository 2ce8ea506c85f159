var a: array[1..3] of integer; i: integer;
procedure spoil; begin i := 50 end;
begin
  for i := 1 to 3 do begin spoil; a[i] := 1 end
end.
