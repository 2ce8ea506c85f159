{ Shifts and rotations, reading past blanks, and a function's bare name where there is no heading. }
var n: integer; c: cardinal;

function total: integer;
var i: integer;
begin
  total := 0;
  for i := 1 to 3 do total := total + i
end;

begin
  c := $80000003;
  writeln(total, ' ', 1 + 1 << 3, ' ', c >> 1 > 5, ' ', octstr(8, 3));
  writeln(roldword(c, 0), ' ', roldword(c, 4), ' ', roldword(c, 33), ' ', rordword(c, 1), ' ', rordword(c, 200));
  while not seekeof do begin
    while not seekeoln do begin
      read(n);
      write(n, ',')
    end;
    writeln
  end
end.
