var n: integer;
begin
  n := 3 − 1;
  writeln(‘one’);
  writeln('two’);
  n :=  n;
  wri​teln(n);
  if n ≤ 2 then n := 0;
  n := 1 ?? \ ~~ 2;
  résumé := 2
end.
