{ One product of doubles and nothing else, so that the time is that from one result to the next. }
program chain(output);
const rounds = 30000000;
var
  level: double;
  pass: integer;
begin
  level := 1000;
  for pass := 1 to rounds do
    level := level * 1.0000001;
  writeln(trunc(level))
end.
