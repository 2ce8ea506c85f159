{ For `bench/chip/c/native.c`, which works out the same results. }
program collatz;

uses logger;

procedure tick;
begin
end;

{ The mean number of steps that take each of `count` samples to 1. }
function average(count: integer): integer;
var i, n, steps: integer;
begin
  steps := 0;
  for i := 1 to count do
  begin
    n := sample(3);
    while n > 1 do
    begin
      if odd(n) then n := 3 * n + 1 else n := n div 2;
      steps := steps + 1
    end
  end;
  average := steps div count
end;

begin
end.
