program Orbit;
{$mode objfpc}
uses Math, SysUtils;
const
  G = 6.6743e-11;
  SunMass = 1.98892e30;
  AU = 1.495978707e11;
  Day = 24 * 60 * 60;
type TVec = record x, y: double end;
var
  p: TVec = (x: AU; y: 0);
  v: TVec = (x: 0; y: 29785);
  k: double;
  d: integer;
begin
  for d := 1 to 365 do begin
    k := -G * SunMass / Power(Hypot(p.x, p.y), 3) * Day;
    v.x += k * p.x; v.y += k * p.y;
    p.x += v.x * Day; p.y += v.y * Day;
    if d mod 73 = 0 then
      writeln(Format('day %3d: %9.5f %9.5f AU, %d km', [d, p.x / AU, p.y / AU, Round(Hypot(p.x, p.y) / 1000)]));
  end;
end.
