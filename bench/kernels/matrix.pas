{ Matrix multiplication: two-dimensional arrays, passed as var parameters. }
program matrices(output);
const rounds = 600; n = 32;
type matrix = array[1..n, 1..n] of integer;
var
  a, b, c: matrix;
  pass, i, j, sum: integer;

procedure multiply(var x, y, product: matrix);
var i, j, k, total: integer;
begin
  for i := 1 to n do
    for j := 1 to n do
    begin
      total := 0;
      for k := 1 to n do total := total + x[i, k] * y[k, j];
      product[i, j] := total
    end
end;

begin
  for i := 1 to n do
    for j := 1 to n do
    begin
      a[i, j] := (i * 7 + j * 3) mod 19;
      b[i, j] := (i * 5 + j * 11) mod 23
    end;
  sum := 0;
  for pass := 1 to rounds do
  begin
    multiply(a, b, c);
    for i := 1 to n do
      for j := 1 to n do a[i, j] := (c[i, j] + pass) mod 101;
    for i := 1 to n do sum := (sum * 31 + c[i, i]) mod 1000003
  end;
  writeln(sum)
end.
