{ Recursion: Fibonacci numbers, the slow way. }
program fibonacci(output);
const rounds = 400;
var pass, sum: integer;

function fib(n: integer): integer;
begin
  if n < 2 then fib := n else fib := fib(n - 1) + fib(n - 2)
end;

begin
  sum := 0;
  for pass := 1 to rounds do
    sum := (sum * 31 + fib(18 + pass mod 4)) mod 1000003;
  writeln(sum)
end.
