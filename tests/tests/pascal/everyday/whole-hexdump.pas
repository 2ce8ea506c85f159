program HexDump;
{$mode objfpc}{$H+}
uses SysUtils;
var
  Buffer: array[0..63] of Byte;
  Msg: string;
  I: Integer;

procedure Line(Offset: Integer; const Bytes: array of Byte);
var B: Byte; Hex, Chars: string;
begin
  Hex := ''; Chars := '';
  for B in Bytes do
  begin
    Hex := Hex + IntToHex(B, 2) + ' ';
    if B in [32..126] then Chars := Chars + Chr(B) else Chars := Chars + '.';
  end;
  WriteLn(Format('%.4x  %-24s|%s|', [Offset, Hex, Chars]));
end;

begin
  Msg := 'Hello,'#9'wide world!'#13#10;
  FillChar(Buffer, SizeOf(Buffer), $FF);
  Move(Msg[1], Buffer[2], Length(Msg));
  for I := 0 to 2 do Line(8 * I, Buffer[8 * I .. 8 * I + 7]);
end.
