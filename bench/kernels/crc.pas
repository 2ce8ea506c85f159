{ A table-driven CRC-32 of a buffer of bytes. }
program checksums(output);
const rounds = 10000; size = 1024;
var
  table: array[0..255] of cardinal;
  buffer: array[1..size] of byte;
  pass, i, sum: integer;

procedure maketable;
var i, bit: integer; entry: cardinal;
begin
  for i := 0 to 255 do
  begin
    entry := i;
    for bit := 1 to 8 do
      if (entry and 1) <> 0 then entry := (entry shr 1) xor $EDB88320 else entry := entry shr 1;
    table[i] := entry
  end
end;

function crc32: cardinal;
var i: integer; crc: cardinal;
begin
  crc := $FFFFFFFF;
  for i := 1 to size do crc := table[(crc xor buffer[i]) and $FF] xor (crc shr 8);
  crc32 := crc xor $FFFFFFFF
end;

begin
  maketable;
  for i := 1 to size do buffer[i] := i * 7 mod 256;
  sum := 0;
  for pass := 1 to rounds do
  begin
    buffer[1] := pass mod 256;
    sum := (sum * 31 + integer(crc32 shr 8)) mod 1000003
  end;
  writeln(sum)
end.
