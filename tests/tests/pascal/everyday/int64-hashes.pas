{$Q-}{$R-}
const text = 'The quick brown fox';
var h: qword; a: int64; c: char; i: integer;
begin
  h := 14695981039346656037;
  for c in text do h := (h xor ord(c)) * 1099511628211;
  writeln(hexstr(h, 16));
  a := 5381; for c in text do a := a shl 5 + a + ord(c); writeln(a);
  for i := 1 to 3 do begin a := a * 6364136223846793005 + 1442695040888963407; writeln(a, ' ', a shr 33) end;
  h := h xor (h shl 13); h := h xor (h shr 7); h := h xor (h shl 17); writeln(h);
  a := high(int64); inc(a); write(a, ' ', -a, ' '); dec(a); writeln(a);
  h := 0; h := h - 1; a := h; i := h; writeln(h, ' ', h * h, ' ', a, ' ', i)
end.
