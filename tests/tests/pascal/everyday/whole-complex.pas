program Complexes;
{$mode delphi}
uses SysUtils, Math;
type TComplex = record Re, Im: Double end;

function Cx(Re: Double; Im: Double = 0): TComplex;
begin Result.Re := Re; Result.Im := Im end;

function Mul(const A, B: TComplex): TComplex; overload;
begin Result := Cx(A.Re * B.Re - A.Im * B.Im, A.Re * B.Im + A.Im * B.Re) end;

function Mul(const A: TComplex; K: Double): TComplex; overload;
begin Result := Mul(A, Cx(K)) end;

function Show(const Z: TComplex; Places: Integer = 3): string;
begin
  with Z do Result := Format('(%.*f, %.*fi)', [Places, Re, Places, Im]);
end;

var Z: TComplex; I: Integer;
begin
  Z := Cx(1);
  for I := 1 to 4 do
  begin
    Z := Mul(Mul(Z, Cx(1, 2)), 0.5);
    Writeln(Show(Z, 4), Hypot(Z.Re, Z.Im):12:8, RadToDeg(ArcTan2(Z.Im, Z.Re)):10:3);
  end;
end.
