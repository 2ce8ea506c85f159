{ The digits of 100!, in limbs of fifteen digits }
program BigFactorial;
uses SysUtils;
const Base = 1000000000000000;
var
  Limb : array[0..15] of Int64;
  Carry : Int64;
  Top, I, K, Total : LongInt;
  S : AnsiString;
  Ch : Char;
begin
  Limb[0] := 1; Top := 0;
  for K := 2 to 100 do begin
    Carry := 0;
    for I := 0 to Top do begin
      Carry := Carry + Limb[I] * K;
      Limb[I] := Carry mod Base;
      Carry := Carry div Base
    end;
    if Carry > 0 then begin Inc(Top); Limb[Top] := Carry end
  end;
  S := IntToStr(Limb[Top]);
  for I := Top - 1 downto 0 do S := S + Format('%.15d', [Limb[I]]);
  Total := 0;
  for Ch in S do Inc(Total, StrToInt(Ch));
  WriteLn(S); WriteLn('Digit sum: ', Total)
end.
