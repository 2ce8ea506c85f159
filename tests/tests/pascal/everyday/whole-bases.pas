program Bases;
{$mode objfpc}{$H+}
uses SysUtils;
const Digits = '0123456789abcdefghijklmnopqrstuvwxyz';

function Convert(Value: Int64; Base: Byte = 2): string; overload;
begin
  if Value < 0 then Exit('-' + Convert(-Value, Base));
  Result := '';
  repeat
    Result := Digits[Value mod Base + 1] + Result;
    Value := Value div Base;
  until Value = 0;
end;

function Convert(const Text: string; Base: Byte = 2): Int64; overload;
var C: Char;
begin
  Result := 0;
  for C in LowerCase(Text) do Result := Result * Base + Pos(C, Digits) - 1;
end;

begin
  WriteLn(Convert(-10), ' ', Convert('101'), ' ', Convert('Z', 36));
  WriteLn(Convert(High(Int64), 36), ' ', Convert('DeadBeefCafe', 16));
  WriteLn(Convert(Convert('PascalRules', 36), 36));
end.
