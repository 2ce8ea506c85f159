program Gauss;
{$mode objfpc}
const N = 3;
type
  TRow = array[1..N + 1] of Double;
  TMatrix = array[1..N] of TRow;
var
  M: TMatrix = ((0.003, 59.14, 1, 59.17), (5.291, -6.13, 2, 46.78), (11.2, 9, 5, 2));

procedure Swap(var A, B: TRow);
var T: TRow;
begin T := A; A := B; B := T end;

var I, J, K: SizeInt; F: Double;
begin
  for I := 1 to N do
  begin
    for J := I + 1 to N do
      if Abs(M[J][I]) > Abs(M[I][I]) then Swap(M[I], M[J]);
    for J := 1 to N do
      if J <> I then
      begin
        F := M[J, I] / M[I, I];
        for K := I to N + 1 do M[J, K] -= F * M[I, K];
      end;
  end;
  for I := 1 to N do WriteLn('x', I, ' = ', M[I, N + 1] / M[I, I]:16:9);
end.
