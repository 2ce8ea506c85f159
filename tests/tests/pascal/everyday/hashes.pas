{ Arithmetic that wraps on request. }
{$Q-}{$R-}
var table: array[byte] of cardinal; seed: cardinal; signed_seed: longint; b: byte; i: integer;

function crc32(const s: string): cardinal;
var i: integer;
begin
  Result := $FFFFFFFF;
  for i := 1 to length(s) do Result := table[(Result xor ord(s[i])) and $FF] xor (Result shr 8);
  Result := not Result
end;

procedure make_table;
var n, k: integer; c: cardinal;
begin
  for n := 0 to 255 do begin
    c := n;
    for k := 1 to 8 do if odd(c) then c := $EDB88320 xor (c shr 1) else c := c shr 1;
    table[n] := c
  end
end;

function fnv(const s: string): longword;
var ch: char;
begin
  Result := 2166136261;
  for ch in s do Result := (Result xor byte(ch)) * 16777619
end;

function xorshift(var x: cardinal): cardinal;
begin
  x := x xor (x shl 13); x := x xor (x shr 17); x := x xor (x shl 5);
  xorshift := x
end;

begin
  make_table;
  writeln(crc32('123456789'), ' ', hexstr(crc32('123456789'), 8), ' ', fnv('hello'));
  seed := 1; signed_seed := 42;
  for i := 1 to 4 do begin
    seed := seed * 1664525 + 1013904223;
    signed_seed := signed_seed * 1103515245 + 12345;
    writeln(seed, ' ', seed mod 100, ' ', signed_seed, ' ', (signed_seed shr 16) and $7FFF, ' ', xorshift(seed))
  end;
  b := 250; inc(b, 10); write(b, ' '); b := b - 5; write(b, ' ');
  i := maxint; i := i + 1; seed := 0; dec(seed); writeln(i, ' ', seed)
end.
