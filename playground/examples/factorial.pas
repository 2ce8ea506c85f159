{ Press Step, and watch each call of fac
  get a frame of its own, with its own n. }
program factorial(output);
var answer: integer;

function fac(n: integer): integer;
begin
  if n <= 1 then
    fac := 1
  else
    fac := n * fac(n - 1)
end;

begin
  answer := fac(3);
  writeln('3! = ', answer)
end.
