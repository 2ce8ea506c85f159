program RungeKutta;
{$mode tp}
{$N+}{$F+}
type Slope = function(T, Y: Double): Double;

function Growth(T, Y: Double): Double; far;
begin
  Growth := T * Sqrt(Y)
end;

procedure Step(F: Slope; T, H: Double; var Y: Double);
var K1, K2, K3, K4: Double;
begin
  K1 := H * F(T, Y);
  K2 := H * F(T + H / 2, Y + K1 / 2);
  K3 := H * F(T + H / 2, Y + K2 / 2);
  K4 := H * F(T + H, Y + K3);
  Y := Y + (K1 + 2 * K2 + 2 * K3 + K4) / 6
end;

var Y: Double; I: Integer;
begin
  Y := 1;
  for I := 1 to 100 do
  begin
    Step(Growth, (I - 1) / 10, 0.1, Y);
    if I mod 20 = 0 then WriteLn(I div 10:3, Y:16:8, Sqr(Sqr(I / 10) + 4) / 16 - Y:14:9)
  end
end.
