var b: array[0..9] of char;
procedure take(const s: string); begin move(s[2], b, 2); writeln(b[0]);
  move(s[2], b, 3) end;
begin take('abc') end.
