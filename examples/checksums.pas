{ CRC-32 and FNV-1a, with the unsigned and wrapping arithmetic that they need. }
const
  { One entry for each four bits. A table stays in flash. }
  crc_table: array[0..15] of cardinal = (
    $00000000, $1DB71064, $3B6E20C8, $26D930AC, $76DC4190, $6B6B51F4, $4DB26158, $5005713C,
    $EDB88320, $F00F9344, $D6D6A3E8, $CB61B38C, $9B64C2B0, $86D3D2D4, $A00AE278, $BDBDF21C);

function crc32(const data: string): cardinal;
var c: char;
begin
  Result := $FFFFFFFF;
  for c in data do begin
    Result := Result xor ord(c);
    Result := crc_table[Result and 15] xor (Result shr 4);
    Result := crc_table[Result and 15] xor (Result shr 4)
  end;
  Result := not Result
end;

{$push}{$Q-}
function fnv1a(const data: string): cardinal;
var c: char;
begin
  Result := 2166136261;
  for c in data do Result := (Result xor ord(c)) * 16777619
end;
{$pop}

begin
  writeln('CRC-32 ', hexstr(crc32('123456789'), 8));
  writeln('FNV-1a ', hexstr(fnv1a('123456789'), 8))
end.
