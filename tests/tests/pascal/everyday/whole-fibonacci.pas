// Fibonacci numbers, with a memo
uses sysutils;
var memo: array[0..93] of qword;

function fib(n: byte): qword;
begin
  if n < 2 then exit(n);
  if memo[n] = 0 then memo[n] := fib(n-1) + fib(n-2);
  fib := memo[n];
end;

var i: integer;
begin
  fillchar(memo, sizeof(memo), 0);
  for i in [10, 47, 48, 92, 93] do
    writeln('F(', i, ') = ', fib(i), ' has ', length(inttostr(fib(i))), ' digits');
  writeln('ratio ', fib(60) / fib(59):0:12);
end.
