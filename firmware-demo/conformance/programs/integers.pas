{ Integer work of each shape that the optimiser has an instruction for. The operands come from the
  host, so that it cannot work the results out beforehand. }
program integers(output);

function mix(a, b: integer): integer; external;

procedure arithmetic(a, b, c: integer);
begin
  writeln(a + b, a + 70000, a - b, 9 - a, a * b, a * 1001);
  writeln(b * c + a, c * 77 + b, b * 13 + 5);
  writeln(a div b, a div 7, a div 8, a mod b, a mod 7, a mod 8);
  writeln(a and b, a and 1020, a or b, a or 4097, a xor c, a xor 85);
  writeln(b shl c, b shl 3, a shr c, a shr 3, a = b, a < b, abs(a), -a)
end;

{$Q-}{$R-}
procedure wrapping(a, b: integer; u: cardinal);
begin
  writeln(a + b, a - b, a * b, b * 1664525 + 1013904223, a * 31 + b, u div 3, u > 5)
end;
{$Q+}{$R+}

procedure branches(a, b: integer);
begin
  if a = b then write('a');
  if a <> b then write('b');
  if a < b then write('c');
  if a >= b then write('d');
  if a = 3 then write('e');
  if a <> 4 then write('f');
  if a < 5 then write('g');
  if a >= 6 then write('h');
  if odd(a) then write('i');
  if a and 6 = 0 then write('j');
  case a of
    1: write('k');
    2, 3: write('l');
    4: write('m');
    5: write('n');
    6: write('o')
  end;
  case mix(a, b) of
    2: write('p');
    3: write('q');
    4: write('r');
    5: write('s');
    7: write('t');
    8: write('u')
  else
    write('v')
  end
end;

procedure loops(n, step: integer);
var
  i, sum: integer;
begin
  sum := 0;
  for i := 1 to n do sum := sum + i;
  for i := 1 to 10 do sum := sum + n;
  for i := n downto step do sum := sum - i;
  for i := 9 downto 2 do sum := sum + i * n;
  i := 0;
  while i <= n do begin sum := sum xor i; i := i + step end;
  i := 0;
  while i < n do begin sum := sum + i; i := i + step end;
  step := -step;
  i := 2 * n;
  while i > n do begin sum := sum + i; i := i + step end;
  i := 2 * n;
  while i >= n do begin sum := sum - i; i := i + step end;
  writeln(sum)
end;

function fib(n: integer): integer;
begin
  if n < 2 then fib := n else fib := fib(n - 1) + fib(n - 2)
end;

function twice(function f(n: integer): integer; n: integer): integer;
begin
  twice := f(f(n))
end;

var
  i: integer;

begin
  arithmetic(mix(-100000, 3), mix(10, 3), mix(1, 4));
  arithmetic(mix(99991, 0), mix(1, 0), mix(30, 0));
  wrapping(mix(maxint, 0), mix(-maxint, 77), 4000000000);
  wrapping(mix(maxint, -3), mix(maxint, -9), 5);
  for i := 1 to 6 do branches(i, mix(3, 0));
  loops(mix(50, 0), mix(7, 0));
  loops(mix(5, 0), mix(1, 0));
  writeln(fib(mix(12, 0)), twice(fib, 7));
  { A Cortex-M0 has no instruction that reports this. }
  writeln(mix(46341, 0) * mix(46341, 0))
end.
