{ Reads numbers until one is 0. }
program average(input, output);
var x, sum: real; count: integer;
begin
  sum := 0;
  count := 0;
  repeat
    write('A number, or 0 to end: ');
    readln(x);
    if x <> 0 then count := count + 1;
    sum := sum + x
  until x = 0;
  if count > 0 then
    writeln('The average is ', sum / count:1:2)
end.
