program Knights;
{$mode objfpc}
type TBoard = QWord;
const
  NotA = TBoard($FEFEFEFEFEFEFEFE);
  NotH = $7F7F7F7F7F7F7F7F;
  NotAB = TBoard($FCFCFCFCFCFCFCFC);
  NotGH = $3F3F3F3F3F3F3F3F;

function Attacks(B: TBoard): TBoard;
var One, Two: TBoard;
begin
  One := (B shr 1) and NotH or (B shl 1) and NotA;
  Two := (B shr 2) and NotGH or (B shl 2) and NotAB;
  Attacks := One shl 16 or One shr 16 or Two shl 8 or Two shr 8;
end;

var Seen: TBoard = 1; Moves: Integer = 0;
begin
  while not Seen <> 0 do
  begin
    Seen := Seen or Attacks(Seen);
    Inc(Moves);
    WriteLn(Moves, ' ', HexStr(Seen, 16), PopCnt(Seen):3);
  end;
end.
