var a: array[1..4] of real; r: record n: integer end; f: text;
begin
  fillchar(a, 8, 0);
  fillchar(a, sizeof(r), 0);
  fillchar(a, sizeof(a), 1);
  fillchar(f, sizeof(f), 0);
  writeln(sizeof(r));
  randomize
end.
