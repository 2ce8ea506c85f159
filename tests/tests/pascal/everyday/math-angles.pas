{$mode objfpc}
uses math;
const values: array[1..6] of double = (-1, -0.3, 1e-9, 0.5, 0.999, 1);
var d, sine, cosine: double; s: single = 0.75; s1, s2: single; x, y: integer;
{ Free Pascal would write its results as `extended`. }
procedure show(const results: array of double);
var x: double;
begin
  for x in results do write(' ', x:18);
  writeln
end;
begin
  for d in values do begin
    sincos(d, sine, cosine);
    show([tan(d), cot(d), cotan(d), sec(d), csc(d), sine, cosine]);
    show([arcsin(d), arccos(d), degtorad(d), radtodeg(d)]);
    show([sinh(30 * d), cosh(30 * d), tanh(30 * d), arcsinh(30 * d), arccosh(2 + d), arctanh(d / 2)])
  end;
  for y := -2 to 2 do begin
    for x := -1 to 1 do write(arctan2(y, x):16:12);
    writeln
  end;
  sincos(s, s1, s2);
  writeln(tan(s):8:4, cot(s):8:4, cotan(s):8:4, sec(s):8:4, csc(s):8:4, s1:8:4, s2:8:4, arcsin(s):8:4, arccos(s):8:4, arctan2(s, -s):8:4);
  writeln(degtorad(s):8:4, radtodeg(s):8:4, sinh(s):8:4, cosh(s):8:4, tanh(s):8:4, arcsinh(s):8:4, arccosh(s + 1):8:4, arctanh(s):8:4);
  writeln(degtograd(s):8:4, gradtodeg(s):8:4, radtograd(s):8:4, gradtorad(s):8:4, radtocycle(s):8:4, cycletorad(s):8:4, degnormalize(-s):9:3);
  d := -400;
  writeln(degtograd(d):0:3, ' ', gradtodeg(d):0:3);
  show([radtograd(d), gradtorad(d), radtocycle(d), cycletorad(d), degnormalize(d), degnormalize(-d)]);
  show([sinh(710), cosh(-710), tanh(1000), radtodeg(pi), tan(degtorad(45)), arctan2(-0.0, -1)])
end.
