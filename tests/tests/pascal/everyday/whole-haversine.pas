Program HaversineDemo(output);

Uses
  Math;

Function Distance(th1, ph1, th2, ph2: Double): Double;
  Const
    diameter = 2 * 6372.8;
  Var
    a: Double;
  Begin
    a := Sqr(Sin(DegToRad(th2 - th1) / 2)) +
         Cos(DegToRad(th1)) * Cos(DegToRad(th2)) * Power(Sin(DegToRad(ph2 - ph1) / 2), 2);
    Distance := diameter * ArcSin(Sqrt(a));
  End;

Begin
  Writeln('Distance: ', Distance(36.12, -86.67, 33.94, -118.4):0:6, ' km');
  Writeln('Antipode: ', Distance(0, 0, 0, 180):0:3, ' km');
End.
