{ Reals, printed with enough digits to show every bit: software floating point must agree with hardware. }
program reals(output);

var
  x, y, sum: real;
  i: integer;

procedure show(value: real);
begin
  write(value:16)
end;

begin
  x := 0.001;
  for i := 1 to 24 do
  begin
    show(sqrt(x)); show(sin(x)); show(cos(-x)); show(arctan(x)); show(ln(x));
    if x < 80 then show(exp(x)) else show(exp(-100 / x));
    writeln;
    x := x * 2.7 + 0.01
  end;

  { A fused multiply-add would round once, and give other digits. }
  sum := 0;
  for i := 1 to 200 do
  begin
    x := i / 7;
    y := 1 / (x + 0.3);
    sum := sum + x * y;
    sum := sum - y * y;
    if x < y then sum := sum - x;
    if x <= y then sum := sum / 1.1;
    if x > sum then show(x);
    if x >= sum then show(y)
  end;
  show(sum);
  repeat sum := sum * 0.7 until sum < y;
  repeat sum := sum * 0.7 until sum <= 0.001;
  while sum < y do sum := sum * 1.3;
  while sum <= x do sum := sum * 1.3;
  writeln(sum:1:6, round(sum), trunc(-sum));

  { Down through the subnormal numbers, which some hardware flushes to zero. }
  x := 1e-37;
  while x <> 0 do
  begin
    show(x);
    x := x / 9
  end;

  x := 1e30;
  while true do x := x * 99
end.
