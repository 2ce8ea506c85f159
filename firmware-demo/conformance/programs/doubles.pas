{ Doubles, printed with enough digits to show every bit. The chips work them out in software. }
program doubles(input, output);

var
  table: array[1..12] of double;
  x, y, sum: double;
  i: integer;

procedure show(value: double);
begin
  write(value:25)
end;

begin
  x := 0.001;
  for i := 1 to 12 do
  begin
    show(sqrt(x)); show(sin(x)); show(cos(-x)); show(arctan(x)); show(ln(x)); show(exp(-1 / x));
    writeln;
    table[i] := x;
    x := x * 27.1 + 0.01
  end;

  { A fused multiply-add would round once, and give other digits. }
  sum := 0;
  for i := 1 to 200 do
  begin
    x := i;
    x := x / 7;
    y := 1 / (x + table[i mod 3 + 1]);
    sum := sum + x * y;
    sum := sum - y * y
  end;
  writeln(sum:0:15);

  read(x, y);
  show(x / y);

  { Down through the numbers that are not normal, and up to a trap. }
  x := 1e-300;
  while x > 0 do
  begin
    show(x);
    x := x / 1000
  end;
  x := 3;
  repeat
    x := x * x;
    show(x)
  until x < 0
end.
