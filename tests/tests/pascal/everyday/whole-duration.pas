program Duration;
{$mode objfpc}{$H+}
uses SysUtils, Math;
const
  Names: array[0..4] of string = ('wk', 'd', 'hr', 'min', 'sec');
  Sizes: array[0..4] of Integer = (7 * 24 * 3600, 24 * 3600, 3600, 60, 1);

function Spell(Seconds: Integer; const Sep: string = ', '): string;
var i, q: Integer;
begin
  Result := '';
  for i := 0 to 4 do
  begin
    DivMod(Seconds, Sizes[i], q, Seconds);
    if q = 0 then continue;
    if Result <> '' then Result += Sep;
    Result += IntToStr(q) + ' ' + Names[i];
  end;
end;

var s: string;
begin
  repeat
    ReadLn(s);
    WriteLn(Format('%10s = %s', [s, Spell(EnsureRange(StrToIntDef(s, 1), 1, 10000000))]));
  until Eof;
  WriteLn(Spell(3661, ' + '));
end.
